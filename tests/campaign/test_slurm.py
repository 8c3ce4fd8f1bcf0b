"""Job scripts, and a real Slurm of one node on loopback to run them."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psutil
import pytest

import seisrel
from examples import same_tables, stored_blocks, wait_until

DAEMONS = {
    name: shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin") for name in ("munged", "slurmctld", "slurmd")
}

CONFIGURATION = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,requeue_delay=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=64000 State=UNKNOWN
PartitionName=only Nodes=ALL Default=YES MaxTime=INFINITE State=UP
"""


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()


@pytest.fixture(scope="module")
def slurm():
    if not (all(DAEMONS.values()) and shutil.which("sbatch")) or os.geteuid():
        pytest.skip("needs Slurm and MUNGE, and root to start them")
    host, daemons = socket.gethostname().split(".")[0], []
    if not socket.gethostbyname(socket.gethostname()).startswith("127."):
        pytest.skip("Slurm would listen on this machine's own address, which is not loopback")
    with tempfile.TemporaryDirectory() as name, pytest.MonkeyPatch.context() as patch:  # a socket needs a short path
        (folder := Path(name)).chmod(0o755)
        (folder / "munge.key").write_bytes(os.urandom(64))
        settings = {"host": host, "ports": (free_port(), free_port()), "user": getpass.getuser(), "folder": folder}
        (folder / "slurm.conf").write_text(CONFIGURATION.format(**settings))
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed", "log")]
        try:
            with (folder / "daemons.log").open("w") as log:
                daemons.append(
                    psutil.Popen(
                        [DAEMONS["munged"], "-F", "--force", f"--socket={folder}/munge.socket", *files], stderr=log
                    )
                )
                wait_until((folder / "munge.socket").exists)
                daemons += [
                    psutil.Popen([DAEMONS[daemon], "-D"], stdout=log, stderr=log) for daemon in ("slurmctld", "slurmd")
                ]
            wait_until(lambda: ask("sinfo", "-h", "-o", "%t") == "idle", 60)
            listening = [c.laddr.ip for daemon in daemons for c in daemon.net_connections() if c.status == "LISTEN"]
            assert len(listening) == 2 and all(address.startswith("127.") for address in listening)
            yield
        finally:
            print((folder / "daemons.log").read_text()[-3000:])
            for daemon in reversed(daemons):
                for process in (*daemon.children(recursive=True), daemon):
                    process.kill()
                daemon.wait()


@pytest.mark.slow
def test_an_array_and_its_merge_job_give_the_tables_of_one_run(project, slurm, cli):
    """The first shard is ended on the way, as by a time limit, and goes on when it is submitted again."""
    out = Path("out $(touch hacked) 'x' %a")
    status, printed, _ = cli(
        "slurm", "study.toml", "--out", out, "--samples", 60, "--shards", 2, "--cores", 1, "--submit"
    )
    assert status == 0
    array = printed.split("the array ")[1].split()[0]
    wait_until(
        lambda: any(
            " of 120 analyses" in p.read_text() or len(stored_blocks(out)) > 2 for p in out.glob("logs/shard-1-*")
        )
    )
    ask("scancel", f"{array}_1")
    wait_until(lambda: not ask("squeue", "-h"), 180)
    assert "Stopped. Finished analyses are stored" in (out / "slurm/shard-1.out").read_text()
    assert "1 at a time" in (out / "slurm/shard-2.out").read_text()
    assert "Unfinished shards of 2: 1." in (out / "slurm/merge.out").read_text()
    assert "Submitted" in ask("bash", out / "slurm/submit.sh", "--array=1")
    wait_until(lambda: not ask("squeue", "-h"), 180)
    assert same_tables(out, seisrel.run("study.toml", "whole", samples=60, progress=False).folder)
    assert not list(Path().rglob("hacked"))


def test_the_array_is_sized_from_the_cost(project, cli):
    def directives(*options):
        assert cli("slurm", "study.toml", "--out", "out", "--cores", 2, "--sbatch=--partition=short", *options)[0] == 0
        lines = Path("out/slurm/shards.sbatch").read_text().splitlines()
        assert subprocess.run(["bash", "-n", "out/slurm/shards.sbatch"], check=False).returncode == 0
        return dict(line.removeprefix("#SBATCH --").partition("=")[::2] for line in lines if line.startswith("#SBATCH"))

    small, large = directives(), directives("--samples", 200_000, "--duration", "10 min")
    assert (small["array"], small["cpus-per-task"], small["partition"]) == ("1-1", "2", "short")
    assert int(large["array"].split("-")[1]) > 3 and 30 <= int(large["time"]) <= 41
    assert "0 analyses stored and 800,000 to go" in cli("status", "out")[1]


@pytest.mark.parametrize(
    ("options", "refusal"),
    [
        (["--sbatch=--comment=a\nrm x"], "is not one option of sbatch"),
        (["--duration", "2"], "has no unit"),
        (["--cores", 0], "cores"),
    ],
)
def test_refusals(project, cli, options, refusal):
    status, _, errors = cli("slurm", "study.toml", *options)
    assert status == 2 and refusal in errors and not Path("results").exists()
