"""One small request to each publisher, to learn what works. Nothing is written."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from functools import partial
from typing import Literal, NamedTuple

import httpx

from lqi.common.home import Home
from lqi.common.network import usable_proxies
from lqi.common.settings import Downloads
from lqi.sources.download import check_settings
from lqi.sources.download.addresses import Addresses
from lqi.sources.download.fetch import FetchError, Session
from lqi.sources.download.judge import refuse_web_page
from lqi.sources.download.login import TOKEN, HmdLogin
from lqi.sources.download.plans import PLANS
from lqi.sources.publishers import PUBLISHERS
from lqi.sources.publishers.parsing import JSON_FAULTS

PATIENCE_SECONDS, OPENING_BYTES = 30, 2048


class Probe(NamedTuple):
    publisher: str
    host: str
    result: Literal["works", "fails", "left out"]
    detail: str


def probe_all(home: Home, settings: Downloads) -> list[Probe]:
    addresses = check_settings(home, settings)
    if "timeout_seconds" not in settings.model_fields_set:
        settings = settings.model_copy(update={"timeout_seconds": PATIENCE_SECONDS})
    # The threads' clients then find the environment as they need it, and change nothing in it.
    with usable_proxies(), ThreadPoolExecutor(len(PLANS)) as pool:
        return list(pool.map(partial(_probe, addresses, settings), PLANS))


def _probe(addresses: Addresses, settings: Downloads, publisher: str) -> Probe:
    plan = PLANS[publisher]
    files = [wanted for wanted in plan.files(addresses, {}) if wanted.key not in settings.skip]
    if publisher in settings.skip or not files:
        return Probe(publisher, "", "left out", "downloads.skip names it")
    if plan.optional and publisher not in settings.include:
        return Probe(publisher, "", "left out", "downloads.include does not name it")
    address = files[0].addresses[0]
    if publisher == "hmd" or plan.read_catalogue:
        address = addresses.get("hmd-login" if publisher == "hmd" else f"{publisher}-catalogue")
    host = httpx.URL(address).host
    with closing(Session(settings, lambda: None)) as session:
        try:
            return Probe(publisher, host, "works", _ask(session, publisher, address))
        except FetchError as error:
            return Probe(publisher, host, "fails", str(error))


def _ask(session: Session, publisher: str, address: str) -> str:
    if publisher == "hmd":
        if TOKEN.encode() not in session.page(address):
            raise FetchError("the login page has no login form; it may be a bot check")
        login = "not tried" if HmdLogin.from_environment() else "not set, so HMD is passed over"
        return f"the login form is there; your login is {login}"
    if read_catalogue := PLANS[publisher].read_catalogue:
        page = session.page(address)
        refuse_web_page(page[:OPENING_BYTES])
        try:
            read_catalogue(json.loads(page))
        except JSON_FAULTS as error:
            raise FetchError("the catalogue is not in its known layout") from error
        return "its catalogue names the files"
    head = session.opening(address, OPENING_BYTES)
    refuse_web_page(head)
    if publisher in PUBLISHERS and PUBLISHERS[publisher].mark not in head:
        raise FetchError("the reply is not in the publisher's known layout")
    return "the first file begins as expected"
