from warm.cli import main

main()
