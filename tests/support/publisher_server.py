"""A loopback server that speaks each publisher's protocol, with faults that can be switched on.

with PublisherServer() as server:
    home.settings.write_text(server.settings_toml())
    server.fail("/oecd/", Reply(429, THROTTLED))  # every address with that text, from now on
    server.fail("PopulationBy", cut_off, times=1)
    server.income = 1.1  # the World Bank revises its incomes
"""

import gzip
import hashlib
import json
import re
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

import publisher_data as data
import regional_tables

from lqi.common.settings import Downloads

PUBLISHERS = ("hmd", "un-wpp", "oecd", "worldbank", "pwt", "ilo", "maddison", "eurostat")
EMAIL, PASSWORD = "someone@example.org", "open sesame&=1"
THROTTLED = b"You have exceeded the number of requests for data downloads."
BOT_PAGE = b"<!DOCTYPE html><html><title>Just a moment...</title></html>"
LOGIN_PAGE = (
    b'<!DOCTYPE html><html><form method="post"><input name="Email"><input type="password" '
    b'name="Password"><input value="t0ken" type="hidden" name="__RequestVerificationToken"></form>'
)
UN_FOLDER = "assets/Excel Files/1_Indicator (Standard)/"


@dataclass
class Reply:
    """The connection breaks after `sent` bytes; `pause` is the silence before each 256."""

    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    sent: int | None = None
    pause: float = 0


@dataclass
class Request:
    method: str
    address: str
    headers: dict
    body: bytes
    status: int = 0


def cut_off(reply):
    """The connection breaks half way."""
    return replace(reply, sent=len(reply.body) // 2)


def shortened(reply):
    """Half the content arrives as if it were the whole."""
    return Reply(body=reply.body[: len(reply.body) // 2]) if reply.status == 200 else reply


def _json(value):
    return Reply(body=json.dumps(value).encode())


@cache
def _gzipped(content):
    return gzip.compress(content, 1, mtime=0)


class PublisherServer:
    def __init__(self):
        self.requests = []
        self.income = 1
        self.page_size = 200
        self.ranges = self.etags = True
        self.un_revision, self.un_first_year, self.un_folder = 2024, 1970, UN_FOLDER
        self.oecd_versions = {}  # by dataflow, where it differs from the packaged one
        self.workbook_ids = {"pwt": 554105, "maddison": 421302}
        self._faults = []
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.publisher_server = self
        self.address = f"http://127.0.0.1:{self._http.server_port}"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._http.shutdown()
        self._http.server_close()

    def addresses(self):
        return {name: f"{self.address}/{name}/" for name in PUBLISHERS}

    def settings(self, addresses=None, **options):
        moved = self.addresses() | (addresses or {})
        return Downloads(addresses=moved, **{"backoff_seconds": 0} | options)

    def settings_toml(self, **options):
        """`options` are further keys of [downloads]."""
        options = {"backoff_seconds": 0, "oecd_requests_per_hour": 10_000} | options
        return "".join(
            f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
            for name, keys in (("downloads", options), ("downloads.addresses", self.addresses()))
        )

    def fail(self, text, fault, times=None):
        """`fault` is a Reply, or a function that spoils the right one."""
        self._faults.append([text, fault, times])

    def recover(self):
        self._faults.clear()

    def asked(self, text):
        return [request for request in self.requests if text in request.address]

    def answer(self, request):
        self.requests.append(request)
        url = urlsplit(request.address)
        _, publisher, path = url.path.split("/", 2)
        route = getattr(self, "_" + publisher.replace("-", "_"), None)
        reply = route(path, dict(parse_qsl(url.query)), request) if route else Reply(404)
        fault = self._fault(request)
        if reply.status == 200 and self.etags and "Set-Cookie" not in reply.headers:
            reply = self._conditional(reply, {} if fault is shortened else request.headers)
        if fault:
            reply = fault(reply) if callable(fault) else fault
        request.status = reply.status
        return reply

    def _fault(self, request):
        for entry in self._faults:
            text, fault, times = entry
            if text in request.address and times != 0:
                entry[2] = times and times - 1
                return fault
        return None

    def _conditional(self, reply, asked):
        tag, size = f'"{hashlib.sha1(reply.body).hexdigest()}"', len(reply.body)
        headers = reply.headers | {"ETag": tag}
        if asked.get("If-None-Match") == tag:
            return Reply(304, headers=headers)
        if self.ranges and "Range" in asked and asked.get("If-Range") == tag:
            start = int(re.fullmatch(r"bytes=(\d+)-", asked["Range"])[1])
            if start >= size:
                return Reply(416, headers={"Content-Range": f"bytes */{size}"})
            headers["Content-Range"] = f"bytes {start}-{size - 1}/{size}"
            return Reply(206, reply.body[start:], headers)
        return replace(reply, headers=headers)

    def _hmd(self, path, query, request):
        cookies = request.headers.get("Cookie", "")
        if path == "Account/Login":
            form = {"Email": EMAIL, "Password": PASSWORD, "__RequestVerificationToken": "t0ken"}
            if dict(parse_qsl(request.body.decode())) == form and "Antiforgery=1" in cookies:
                return Reply(
                    302, b"", {"Location": "/hmd/", "Set-Cookie": "Authorization=1; Path=/"}
                )
            return Reply(200, LOGIN_PAGE, {"Set-Cookie": "Antiforgery=1; Path=/"})
        if "Authorization=1" not in cookies:
            return Reply(302, headers={"Location": "/hmd/Account/Login"})
        if path.endswith("lt_both.zip"):
            members = {"bltper_1x1/bltper_1x1.txt": data.hmd("life"), "bltper_5x5.txt": b"other"}
        else:
            members = {"Population/Population.txt": data.hmd("population"), "Population5.txt": b"5"}
        return Reply(body=data.zipped(members))

    def _un_wpp(self, path, query, request):
        last = self.un_revision - 1
        past, future = range(self.un_first_year, last + 1), range(last + 1, 2101)
        start = f"{self.un_folder}CSV_FILES/WPP{self.un_revision}_"
        files = {
            f"{start}Life_Table_Complete_Medium_Both_1950-{last}.csv.gz": ("life", past),
            f"{start}Life_Table_Complete_Medium_Both_{last + 1}-2100.csv.gz": (
                "life",
                future,
                ("WLD", "TGO", "USA"),
            ),
            f"{start}PopulationBySingleAgeSex_Medium_1950-{last}.csv.gz": ("population", past),
            f"{start}PopulationBySingleAgeSex_Medium_{last + 1}-2100.csv.gz": (
                "population",
                future,
                ("TGO", "USA"),
            ),
            f"{start}Demographic_Indicators_Medium.csv.gz": ("indicators", range(1970, 2101)),
        }
        update = f"{self.un_folder}WPP2024_CSV_files_update.zip"
        if path == "assets/downloads.json":
            listed = [{"Path": name} for name in (*files, update)]
            return _json(
                {"Folders": [{"MajorGroup": [{"SubGroup": [{"Item": [{"File": listed}]}]}]}]}
            )
        if path == update:
            togo = data.un("population", range(1970, 2026), ("TGO",), 0.9)
            names = ("PopulationBySingleAgeSex", "Population1JanuaryBySingleAgeSex")
            return Reply(body=data.zipped({f"WPP2024_{n}_Medium_Update.csv": togo for n in names}))
        if path in files:
            return Reply(body=_gzipped(data.un(*files[path])))
        return Reply(404, b"<html>Not found</html>")

    def _oecd(self, path, query, request):
        structure, flow, version, key = re.fullmatch(r".*,(\w+)@(\w+),(.*)/(.*)", path).groups()
        if request.headers.get("User-Agent", "python").lower().startswith("python"):
            return Reply(403, BOT_PAGE)
        if request.headers.get("Accept-Language") != "en":
            return Reply(500, b"languageTag1")
        newest = self.oecd_versions.get(flow, "2.0" if structure == "DSD_NAMAIN10" else "1.0")
        if version not in ("", newest):
            return Reply(404, b"Could not find Dataflow and/or DSD related with this data request")
        slots = {"DSD_HW": 13, "DSD_LFS": 9, "DSD_POPULATION": 6, "DSD_NAMAIN10": 12}
        if key.count(".") + 1 != slots[structure]:
            return Reply(422, b"Not enough key values in query")
        if query.get("format") != "csvfile":
            return Reply(body=b"<?xml version='1.0'?><message:GenericData/>")
        return Reply(body=data.oecd(flow, newest))

    def _worldbank(self, path, query, request):
        indicator = path.rpartition("/")[2]
        if query.get("downloadformat") == "csv":
            notes = b'"INDICATOR_CODE","INDICATOR_NAME","SOURCE_NOTE",\n'
            table = data.worldbank_csv(indicator, self.income)
            return Reply(body=data.zipped({"API_1.csv": table, "Metadata_Indicator.csv": notes}))
        if query.get("format") != "json":
            return Reply(body=b"<?xml version='1.0'?><wb:data/>")
        listing = path == "country"
        rows = (
            data.worldbank_countries() if listing else data.worldbank_rows(indicator, self.income)
        )
        size, page = min(int(query.get("per_page", 50)), self.page_size), int(query.get("page", 1))
        about = {"page": page, "pages": -(-len(rows) // size), "per_page": str(size)}
        about |= {"total": len(rows)} | ({} if listing else {"lastupdated": "2025-07-01"})
        return _json([about, rows[(page - 1) * size : page * size]])

    def _dataverse(self, publisher, name, path):
        content, number = data.workbook(publisher), self.workbook_ids[publisher]
        if path.startswith("datasets/"):
            checksum = {"type": "SHA-1", "value": hashlib.sha1(content).hexdigest()}
            files = [{"id": 1, "filename": "pwt110_na_data.xlsx"}]
            files.append({"id": number, "filename": name, "checksum": checksum})
            return _json({"data": {"latestVersion": {"files": [{"dataFile": f} for f in files]}}})
        if path == f"access/datafile/{number}":
            return Reply(303, headers={"Location": f"/{publisher}/store?signature={time.time()}"})
        return Reply(body=content) if path == "store" else Reply(404, b'{"status":"ERROR"}')

    def _pwt(self, path, query, request):
        return self._dataverse("pwt", "pwt110.xlsx", path)

    def _maddison(self, path, query, request):
        return self._dataverse("maddison", "mpd2023_web.xlsx", path)

    def _ilo(self, path, query, request):
        if (query.get("type"), query.get("format")) != ("code", ".csv"):
            return Reply(body=b"[]")
        return Reply(body=data.ilo(query["id"].removesuffix("_A")))

    def _eurostat(self, path, query, request):
        table = path.rpartition("/")[2]
        regional = table in regional_tables.TABLES
        return Reply(body=_gzipped(regional_tables.text(table) if regional else data.eurostat()))


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = Request(self.command, unquote(self.path), dict(self.headers), body)
        reply = self.server.publisher_server.answer(request)
        with suppress(ConnectionError):
            self.send_response(reply.status)
            for name, value in ({"Content-Length": len(reply.body)} | reply.headers).items():
                self.send_header(name, value)
            self.end_headers()
            content = reply.body[: reply.sent]
            step = 256 if reply.pause else 2**20
            for start in range(0, len(content), step):
                time.sleep(reply.pause)
                self.wfile.write(content[start : start + step])

    do_POST = do_GET

    def log_message(self, *_):
        pass
