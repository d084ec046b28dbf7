from station_abm.cli import main

main()
