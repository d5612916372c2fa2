"""A one-node Slurm on loopback. All its files lie in one folder, so no other config is touched."""

import getpass
import ipaddress
import os
import shlex
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, contextmanager

_CLIENTS = "sacct sacctmgr sbatch scancel scontrol sinfo squeue srun sshare"


def why_no_slurm():
    if not os.environ.get("STREBEL_TEST_SLURM"):
        return "set STREBEL_TEST_SLURM=1"
    if not ipaddress.ip_address(socket.gethostbyname(socket.gethostname())).is_loopback:
        return "Slurm listens on the address of the host's name, which is not loopback here"
    return ""


@contextmanager
def local_slurm(folder):
    """Yield the environment in which Slurm's commands reach this cluster."""
    config = folder / "slurm.conf"
    config.write_text(_config(folder))
    (folder / "munge.key").write_bytes(os.urandom(128))
    (folder / "munge.key").chmod(0o600)
    # Jobs inherit PATH but not SLURM_CONF, and srun without a config would ask DNS for one.
    (folder / "bin").mkdir()
    for client in filter(shutil.which, _CLIENTS.split()):
        wrapper = folder / "bin" / client
        setting, program = shlex.quote(str(config)), shutil.which(client)
        noted = f"echo {client} >>{shlex.quote(str(folder / 'calls.txt'))}"
        wrapper.write_text(f'#!/bin/sh\n{noted}\nSLURM_CONF={setting} exec {program} "$@"\n')
        wrapper.chmod(0o755)
    env = os.environ | {"PATH": f"{folder / 'bin'}:{os.environ['PATH']}", "SLURM_CONF": str(config)}
    files = {"socket": "socket", "key-file": "key", "pid-file": "pid", "seed-file": "seed"}
    munge = ["munged", "--foreground", "--force"]
    munge += [f"--{option}={folder}/munge.{suffix}" for option, suffix in files.items()]

    def node_is_idle():
        states = subprocess.run(["sinfo", "-h", "-o", "%T"], env=env, capture_output=True)
        return states.stdout.strip() == b"idle"

    with ExitStack() as stack:
        log = stack.enter_context((folder / "daemons.log").open("w"))
        for command, ready in [
            (munge, (folder / "munge.socket").exists),
            (["slurmctld", "-D"], (folder / "slurmctld.pid").exists),
            (["slurmd", "-D", "-N", "localhost"], node_is_idle),
        ]:
            daemon = stack.enter_context(subprocess.Popen(command, env=env, stdout=log, stderr=log))
            stack.callback(daemon.terminate)
            deadline = time.monotonic() + 60
            while not ready():
                alive = daemon.poll() is None and time.monotonic() < deadline
                assert alive, (folder / "daemons.log").read_text()
                time.sleep(0.2)
        stack.callback(_cancel_jobs, env)
        yield env


def _cancel_jobs(env):
    """Or a run that fails would leave its jobs behind, with no daemon to end them."""
    subprocess.run(["scancel", "--me"], env=env)
    deadline = time.monotonic() + 60
    while subprocess.check_output(["squeue", "-h"], env=env) and time.monotonic() < deadline:
        time.sleep(0.2)


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def _config(folder):
    return f"""\
ClusterName=strebel
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={_free_port()}
SlurmdPort={_free_port()}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={getpass.getuser()}
SlurmdUser={getpass.getuser()}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/completed.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=900
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
"""
