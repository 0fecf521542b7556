import argparse

from lqi.cli.shared.arguments import add_data_choice
from lqi.cli.shared.output import print_table
from lqi.cli.shared.read_options import add_read_options, read_options
from lqi.common.errors import LqiError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_choice(parser)
    parser.add_argument(
        "--forget",
        action="append",
        default=[],
        metavar="FILE",
        help="rebuild without this file, folder or `sample` (repeatable)",
    )
    parser.add_argument(
        "--accept",
        action="append",
        default=[],
        metavar="COUNTRY",
        help="publish this country, or `all`, despite a jump, loss or doubt (repeatable)",
    )
    parser.add_argument(
        "--dry-run",
        action="store_true",
        help="build a candidate and say what would change, but publish nothing",
    )
    parser.add_argument(
        "--check",
        action="store_true",
        help="send each publisher one small request, say what works, and change nothing",
    )
    add_read_options(parser)


def _check(args: argparse.Namespace) -> int:
    from lqi.common.home import Home
    from lqi.common.settings import load_settings
    from lqi.sources.download.probe import probe_all

    others = args.paths, args.sample, args.offline, args.forget, args.accept, args.dry_run
    if any(others) or read_options(args).model_dump(exclude_defaults=True):
        raise LqiError("--check changes nothing, so it takes no other option.")
    probes = probe_all(Home.at(), load_settings(Home.at()).downloads)
    print_table(["publisher", "host", "result", "detail"], probes)
    return int(any(probe.result == "fails" for probe in probes))


def run(args: argparse.Namespace) -> int:
    if args.check:
        return _check(args)
    from lqi.api.refresh import refresh

    print(
        refresh(
            args.paths,
            sample=args.sample,
            offline=args.offline,
            forget=args.forget,
            accept=args.accept,
            dry_run=args.dry_run,
            read_options=read_options(args).model_dump(),
        )
    )
    return 0
