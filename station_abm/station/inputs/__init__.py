"""What a station's scenario and its tables say, read and checked."""
