from beamlog.cli import main

main()
