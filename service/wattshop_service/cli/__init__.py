"""The `wattshop` command. Commands import what they need when they run, so that it starts quickly."""

from wattshop_worker.start_up import begin_start_up


def main() -> None:
    begin_start_up()
    from wattshop_service.cli.app import build_app

    build_app()(prog_name="wattshop")
