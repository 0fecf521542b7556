"""The flow that renders many country reports in parallel."""

from collections.abc import Iterator

from prefect import flow
from prefect.futures import as_completed

from lqi.common.home import Home
from lqi.common.progress import track
from lqi.common.settings import Reports, load_settings
from lqi.flows.runners import leave_artifact, prepare_worker, step, task_runner
from lqi.reports.atlas import write_atlas
from lqi.reports.batch import Order, Rendered, all_countries, render_each, written

# A task costs Prefect a tenth of a report's time, so each takes a few.
REPORTS_PER_TASK = 4


@step(name="render_each")
def render_task(order: Order, countries: list[str]) -> list[Rendered]:
    prepare_worker()
    return render_each(order, countries)


@flow(name="lqi-reports", persist_result=False)
def reports_flow(order: Order, countries: list[str]) -> list[Rendered]:
    groups = [
        countries[i : i + REPORTS_PER_TASK] for i in range(0, len(countries), REPORTS_PER_TASK)
    ]
    running = {render_task.submit(order, group): group for group in groups}

    def finished() -> Iterator[Rendered]:
        for future in as_completed(list(running)):
            try:
                yield from future.result()
            except Exception as error:
                yield from (
                    Rendered(code, None, f"its worker failed: {error!r}")
                    for code in running[future]
                )

    results = sorted(
        track(finished(), "Reports", len(countries)), key=lambda result: result.country
    )
    failed = [f"- {result.country}: {result.problem}" for result in results if result.problem]
    done = f"{len(results) - len(failed)} of {len(results)} reports were written to {order.out}."
    leave_artifact("lqi-reports", "\n".join([done, "", *failed]))
    return results


def run_reports(order: Order, countries: list[str]) -> list[Rendered]:
    runner = task_runner(
        load_settings(Home(order.folder)).runner, processes=len(countries) > REPORTS_PER_TASK
    )
    return reports_flow.with_options(task_runner=runner)(order, countries)


def run_configured(order: Order, wanted: Reports) -> str:
    """The atlas and the country reports that lqi.toml asks for."""
    order.style.check()
    if wanted.atlas:
        with order.warehouse() as warehouse:
            write_atlas(warehouse, None, order.method_in(warehouse), order.out, order.style)
    countries = all_countries(order) if wanted.countries == "all" else wanted.countries
    return f"{len(written(run_reports(order, countries)))} country reports are in {order.out}."
