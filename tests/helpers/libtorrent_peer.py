"""Makes a torrent, or runs one libtorrent client on loopback until stdin closes."""

import argparse
import pathlib
import sys
import time

import libtorrent as lt


def make(arguments):
    folder = pathlib.Path("data")
    folder.mkdir(exist_ok=True)
    (folder / "payload").write_bytes(bytes(range(256)) * 256)
    files = lt.file_storage()
    lt.add_files(files, "data/payload")
    flags = {"v1": lt.create_torrent.v1_only, "v2": lt.create_torrent.v2_only, "hybrid": 0}
    torrent = lt.create_torrent(files, 0, flags[arguments.version])
    if arguments.tracker:
        torrent.add_tracker(arguments.tracker)
    lt.set_piece_hashes(torrent, "data")
    pathlib.Path(arguments.torrent).write_bytes(lt.bencode(torrent.generate()))
    info = lt.torrent_info(arguments.torrent)
    print(info.info_hashes().v1 if arguments.version != "v2" else info.info_hashes().v2)


def run(arguments):
    settings = {
        "listen_interfaces": arguments.listen,
        "outgoing_interfaces": arguments.listen.rpartition(":")[0].strip("[]"),
        "enable_dht": arguments.dht is not None,
        "dht_bootstrap_nodes": "",
        "dht_restrict_routing_ips": False,
        "dht_restrict_search_ips": False,
        "dht_block_ratelimit": 1000,
        "dht_announce_interval": 2,
        "enable_lsd": False,
        "enable_upnp": False,
        "enable_natpmp": False,
        "enable_incoming_tcp": not arguments.utp_only,
        "in_enc_policy": 0 if arguments.require_encryption else 1,
        "allowed_enc_level": 2 if arguments.rc4_only else 3,
    }
    session = lt.session(settings)
    for node in arguments.dht or []:
        host, _, port = node.rpartition(":")
        session.add_dht_node((host, int(port)))
    handle = None
    if arguments.torrent:
        parameters = lt.add_torrent_params()
        parameters.ti = lt.torrent_info(arguments.torrent)
        parameters.save_path = "data"
        parameters.flags &= ~(lt.torrent_flags.auto_managed | lt.torrent_flags.paused)
        handle = session.add_torrent(parameters)
    for _ in range(3000):
        if session.is_listening() and (handle is None or handle.status().is_seeding):
            print("ready", flush=True)
            break
        time.sleep(0.01)
    for _ in sys.stdin:
        print("uploaded", handle.status().total_payload_upload, flush=True)


parser = argparse.ArgumentParser()
commands = parser.add_subparsers(required=True)
maker = commands.add_parser("make")
maker.set_defaults(act=make)
maker.add_argument("torrent")
maker.add_argument("--version", default="v1")
maker.add_argument("--tracker")
runner = commands.add_parser("run")
runner.set_defaults(act=run)
runner.add_argument("listen")
runner.add_argument("--torrent")
runner.add_argument("--dht", nargs="*")
for flag in ["--utp-only", "--require-encryption", "--rc4-only"]:
    runner.add_argument(flag, action="store_true")
parsed = parser.parse_args()
parsed.act(parsed)
