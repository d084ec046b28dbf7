"""Who may use which track. A sorting and a station's day share all of it but the rule that grants routes."""
