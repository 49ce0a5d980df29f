import pytest

from support.log_files import run_ingest


@pytest.fixture(scope="session")
def ingest(make_study):
    """ingest(content or {name: content}, zone=..., **settings of the log) runs the stage in a new study."""

    def run(files, zone="UTC", **settings):
        files = files if isinstance(files, dict) else {"log.csv": files}
        root = make_study(
            {f"logs/{name}": content for name, content in files.items()},
            facility={"timezone": zone},
            logs=[{"files": "data/raw/logs/*", **settings}],
        )
        return run_ingest(root)

    return run
