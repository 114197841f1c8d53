import subprocess
import sys


def test_each_feature() -> None:
    command = (
        "jumpwise check --dimension 2 --solver heat.py:solve --derive-with chain-rule"
    )
    flags = "--fitted --no-jumps --skip resistance,partition --python"
    subprocess.run([*command.split(), *flags.split(), sys.executable], check=True)
