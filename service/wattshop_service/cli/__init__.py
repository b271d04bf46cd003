"""The `wattshop` command. Commands import what they need when they run, so that it starts quickly."""


def main() -> None:
    from wattshop_service.cli.app import build_app

    build_app()(prog_name="wattshop")
