"""A real Ceph on loopback, whose OSDs keep their data in memory. It needs Debian's packages and Python."""

import json
import socket
import subprocess
import sys
import time
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import rados

# The rack and the host of each OSD. A rack has one host with two OSDs, and one with one.
OSDS = [(f"r{osd // 3}", f"h{2 * (osd // 3) + osd % 3 // 2}") for osd in range(12)]
CONFIG = """
[global]
fsid = {fsid}
mon_host = v2:127.0.0.1:3300
public_addr = 127.0.0.1
cluster_addr = 127.0.0.1
ms_bind_ipv6 = false
ms_bind_msgr1 = false
auth_cluster_required = none
auth_service_required = none
auth_client_required = none
run_dir = {folder}
admin_socket = {folder}/$name.asok
log_file = /dev/null
crash_dir = {folder}
mon_data = {folder}/mon
mgr_data = {folder}/mgr
osd_data = {folder}/$name
mon_cluster_log_file = {folder}/$channel.log
mon_data_avail_crit = 0
mgr_initial_modules =
mgr_disabled_modules = telemetry balancer pg_autoscaler devicehealth progress
mgr_stats_period = 1
mgr_tick_period = 1
osd_objectstore = memstore
osd_crush_update_on_start = false
osd_fast_shutdown = false
osd_pool_default_pg_autoscale_mode = off
osd_max_backfills = 16
osd_recovery_sleep = 0
osd_recovery_sleep_hdd = 0
mon_osd_down_out_interval = {timeout}
mon_osd_adjust_down_out_interval = false
mon_tick_interval = 1
paxos_propose_interval = 0.1
"""


def wait_for(what: str, is_done: Callable[[], bool], seconds: int = 180) -> None:
    for _ in range(2 * seconds):
        if is_done():
            return
        time.sleep(0.5)
    sys.exit(f"Ceph: no {what} within {seconds} s")


class Cluster:
    def __init__(self, folder: Path) -> None:
        if [name for _, name in socket.if_nameindex()] != ["lo"]:
            sys.exit("Ceph must see loopback alone; run this through .ci/isolated")
        self.folder, self.config = folder, str(folder / "ceph.conf")
        self.daemons: dict[str, subprocess.Popen[bytes]] = {}

    def start(self, timeout: int) -> None:
        """An OSD that is down for `timeout` seconds is marked out."""
        Path(self.config).write_text(CONFIG.format(fsid=uuid.uuid4(), folder=self.folder, timeout=timeout))
        self.make_store("mon", "a")
        self.start_daemon("mon", "a")
        self.client = rados.Rados(conffile=self.config)
        self.client.connect(timeout=120)
        (self.folder / "mgr").mkdir()
        self.start_daemon("mgr", "x")
        for flag in ("noscrub", "nodeep-scrub"):
            self.ask("osd set", key=flag)
        for osd, (rack, host) in enumerate(OSDS):
            self.ask("osd create")
            place = ["root=default", f"rack={rack}", f"host={host}"]
            self.ask("osd crush add", id=osd, weight=1.0, args=place)
            self.make_store("osd", osd)
            self.start_daemon("osd", osd)
        wait_for("start of all OSDs", lambda: self.ask("osd stat")["num_up_osds"] == len(OSDS))

    def close(self) -> None:
        for daemon in self.daemons.values():
            daemon.kill()
            daemon.wait()

    def command(self, kind: str, name: object) -> list[str]:
        return [f"ceph-{kind}", "-c", self.config, "-i", str(name)]

    def make_store(self, kind: str, name: object) -> None:
        (self.folder / (kind if kind == "mon" else f"{kind}.{name}")).mkdir()
        subprocess.run([*self.command(kind, name), "--mkfs"], check=True, capture_output=True)

    def start_daemon(self, kind: str, name: object) -> None:
        if earlier := self.daemons.get(f"{kind}.{name}"):
            earlier.wait(timeout=60)
        self.daemons[f"{kind}.{name}"] = subprocess.Popen(
            [*self.command(kind, name), "-f"], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    def stop_osd(self, osd: int) -> None:
        """It saves its data first."""
        self.daemons[f"osd.{osd}"].terminate()

    def ask(self, prefix: str, **arguments: object) -> Any:
        command = json.dumps({"prefix": prefix, "format": "json", **arguments})
        is_for_manager = prefix in ("pg dump", "osd df")
        status, out, problem = (self.client.mgr_command if is_for_manager else self.client.mon_command)(
            command, b""
        )
        if status != 0:
            sys.exit(f"ceph {prefix}: {problem}")
        return json.loads(out) if out.strip() else None

    def ask_osd(self, osd: int, prefix: str) -> Any:
        with socket.socket(socket.AF_UNIX) as admin:
            admin.connect(str(self.folder / f"osd.{osd}.asok"))
            admin.sendall(json.dumps({"prefix": prefix}).encode() + b"\0")
            answer = admin.makefile("rb")
            return json.loads(answer.read(int.from_bytes(answer.read(4))))

    def states(self, pool: int) -> list[str]:
        """Of the pool's placement groups."""
        groups = self.ask("pg dump", dumpcontents=["pgs_brief"]).get("pg_stats", [])
        return [it["state"] for it in groups if it["pgid"].startswith(f"{pool}.")]

    def add_pool(self, name: str, kind: str, groups: int) -> int:
        """With Ceph's defaults: three replicas, or 2+2, and one fragment a host."""
        self.ask("osd pool create", pool=name, pg_num=groups, pgp_num=groups, pool_type=kind)
        pool = int(self.client.pool_lookup(name))
        wait_for(f"clean pool {name}", lambda: self.states(pool) == ["active+clean"] * groups)
        return pool

    def write(self, pool: str, objects: int, size: int) -> None:
        with self.client.open_ioctx(pool) as writer:
            for number in range(objects):
                writer.write_full(f"o{number}", bytes(size))
