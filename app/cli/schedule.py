import argparse
from datetime import UTC, datetime
from pathlib import Path

from lqi.cli.arguments import add_data_choice
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.progress import say

# The World Bank's yearly update comes on 1 July, and the UN's revisions in mid-July.
YEARLY = "0 3 1 8 *"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--cron", default=YEARLY, help="in UTC; default: %(default)s, each 1 August"
    )
    parser.add_argument("--now", action="store_true", help="also run once at the start")
    parser.add_argument(
        "--port", type=int, default=0, help="of the local server; default: any free"
    )
    add_data_choice(parser)


def run(args: argparse.Namespace) -> None:
    from cronsim import CronSim, CronSimError
    from filelock import Timeout

    from lqi.common.settings import load_settings
    from lqi.flows import server
    from lqi.flows.request import Request

    try:
        next(CronSim(args.cron, datetime.now(UTC)))
    except (CronSimError, StopIteration) as error:
        raise LqiError(
            f'--cron "{args.cron}": {error or "never due"}. Give five fields, as in "{YEARLY}".'
        ) from error
    if not 0 <= args.port < 2**16:
        raise LqiError(f"--port {args.port}: give a number up to 65535.")
    home = Home.at()
    paths = [Path(path).absolute() for path in args.paths]
    request = Request(folder=home.root, paths=paths, sample=args.sample, offline=args.offline)
    load_settings(home)
    request.check()
    try:
        with server.schedule_lock(home), server.connected(home, True, args.port) as api:
            say(f"Prefect's server is at {api.removesuffix('/api')}")
            from lqi.flows.schedule import serve_schedule

            serve_schedule(request, args.cron, args.now)
    except Timeout:
        raise LqiError(f"A schedule is already being served for {home.root}.") from None
