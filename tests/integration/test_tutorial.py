"""The tutorial's commands run in order, and print what it says."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from documents import pages
from shared_data import ROOT


def test_the_tutorial(bundled_home, tmp_path):
    # Its first command then finds the sample loaded, which spares half a minute.
    shutil.copytree(bundled_home, tmp_path / "lqi-data")
    tools = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"LQI_HOME": "", "PATH": tools}
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    case, printed = "", ""
    for kind, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if kind == "toml":
            (tmp_path / "bridge.toml").write_text(case := case + block, encoding="utf-8")
        elif kind == "sh":
            printed = subprocess.check_output(
                ["sh", "-ec", block], cwd=tmp_path, env=environment, text=True
            )
        elif kind == "text":
            assert [line for line in block.splitlines() if line not in printed] == [], printed
    first = pages(tmp_path / "bridge.pdf")[0]
    assert "New coating" in first and "rest on the bundled sample" in first
    assert (tmp_path / "DEU-2023.pdf").exists()
