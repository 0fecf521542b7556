"""lqi serve: the atlas and the decisions in a browser."""

import argparse
import secrets
import signal
import socket
import sys
import tempfile
import webbrowser
from pathlib import Path

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.progress import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=int,
        default=8765,
        metavar="N",
        help="default: %(default)s; 0 takes a free one",
    )
    parser.add_argument(
        "--seconds",
        type=float,
        default=120,
        help="the most that one case may take; default: %(default)s",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise LqiError(f"Port {port} cannot be used ({error}). Give another --port.") from error


def _write_site(home: Home, folder: Path) -> None:
    from lqi.reports.site import Site
    from lqi.sql.warehouse import Warehouse

    if not home.warehouse.exists():
        from lqi.api.refresh import refresh

        say("There is no warehouse yet. Loading the bundled sample…")
        refresh(sample=True, home=home.root)
    say("Writing the atlas…")
    with Warehouse(home) as warehouse:
        Site(warehouse, chosen_method(DEFAULT_METHOD, home), None, served=True).write(folder)


def run(args: argparse.Namespace) -> None:
    import uvicorn

    from lqi.workbench.server import application, guarded

    if not args.seconds > 0:
        raise LqiError("--seconds must be above zero.")
    home, secret = Home.at(), secrets.token_urlsafe(18)
    # The server passes the signal on when it has stopped, and the folder must still be removed.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with _listening(args.port) as listener, tempfile.TemporaryDirectory() as folder:
        port, site = listener.getsockname()[1], Path(folder, "site")
        _write_site(home, site)
        app = guarded(application(site, home.root, args.seconds), port, secret)
        print(address := f"http://127.0.0.1:{port}/{secret}/", flush=True)
        say(
            "Open that address. It holds a secret, so keep it to yourself. Ctrl+C stops the server."
        )
        if sys.stdout.isatty() and not args.no_browser:
            webbrowser.open(address)
        options = uvicorn.Config(
            app, log_level="warning", ws="none", lifespan="off", timeout_graceful_shutdown=1
        )
        uvicorn.Server(options).run([listener])
