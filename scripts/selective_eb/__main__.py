from selective_eb.cli.main import run

run()
