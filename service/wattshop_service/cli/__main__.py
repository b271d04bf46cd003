from wattshop_service.cli import main

main()
