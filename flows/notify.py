"""Telling the operator how a scheduled run ended. A message that fails only warns."""

from typing import Any

import httpx
from prefect.blocks.core import Block

from lqi.common.errors import LqiError
from lqi.common.network import new_client
from lqi.common.progress import warn
from lqi.common.settings import Schedule

PATIENCE_SECONDS = 30


def notify(settings: Schedule, outcome: str, text: str) -> None:
    verb = {"incomplete": "is incomplete", "waiting": "waits for approval"}.get(outcome, outcome)
    subject = f"LQI Atlas: the scheduled run {verb}"
    # No warning quotes an address, which is often the webhook's only secret.
    if settings.webhook:
        try:
            with new_client() as client:
                body = {"outcome": outcome, "text": f"{subject}.\n\n{text}"}
                reply = client.post(settings.webhook, json=body, timeout=PATIENCE_SECONDS)
            if not reply.is_success:
                warn(f"The webhook answered HTTP {reply.status_code}.")
        except (httpx.HTTPError, httpx.InvalidURL, LqiError) as error:
            warn(f"The webhook could not be reached ({type(error).__name__}).")
    if settings.notification_block:
        try:
            block: Any = Block.load(settings.notification_block)
            block.notify(text, subject)
        except Exception as error:  # each kind of block has errors of its own
            warn(f"The block {settings.notification_block} failed ({type(error).__name__}).")
