"""The scratch server runs this build of smcs or none."""

import os
import subprocess

from jobs import ROOT

SANDBOX = ROOT / "tools/sandbox.sh"


def test_a_server_with_fixed_paths_is_refused(tmp_path):
    server = tmp_path / "server"
    server.mkdir()
    for program in ("pg_config", "initdb"):
        (server / program).write_text(f"#!/bin/sh\necho '{server}'\n")
        (server / program).chmod(0o755)
    files = tmp_path / "files"
    files.mkdir()

    run = subprocess.run(
        [SANDBOX, "--tap", "--from", files, "--logs", tmp_path / "logs", "echo", "ran"],
        env={**os.environ, "PG_CONFIG": str(server / "pg_config")}, capture_output=True, text=True)

    assert (run.returncode, run.stdout) == (1, "")
    assert "still reads the original's files" in run.stderr
