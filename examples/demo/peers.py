"""Runs synthetic BitTorrent peers on loopback that come and go within seconds, for docs/measurement.md."""

import asyncio
import contextlib
import random
from pathlib import Path

PEERS = 100
INFO_HASH = bytes(range(20))
HANDSHAKE = b"\x13BitTorrent protocol" + bytes(8) + INFO_HASH + b"-XX0000-demo-peer-00"
MEAN_UP_SECONDS = 20
MEAN_DOWN_SECONDS = 10
LONGEST_RUN_SECONDS = 1800


async def greet(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    with contextlib.suppress(ConnectionError, asyncio.IncompleteReadError):
        await reader.readexactly(len(HANDSHAKE))
        writer.write(HANDSHAKE)
    writer.close()


async def come_and_go(host: str, port: int) -> None:
    draws = random.Random(host)
    while True:
        server = await asyncio.start_server(greet, host, port)
        await asyncio.sleep(draws.expovariate(1 / MEAN_UP_SECONDS))
        server.close()
        await asyncio.sleep(draws.expovariate(1 / MEAN_DOWN_SECONDS))


async def main() -> None:
    # A crawl gives each host one probe at a time, so each peer has an address of its own.
    addresses = [(f"127.0.0.{2 + number}", 16881) for number in range(PEERS)]
    Path("peers.txt").write_text("".join(f"{host}:{port} {INFO_HASH.hex()}\n" for host, port in addresses))
    peers = asyncio.gather(*(come_and_go(*address) for address in addresses))
    print(f"ready: {PEERS} peers are listed in peers.txt, for half an hour", flush=True)
    await asyncio.wait_for(peers, LONGEST_RUN_SECONDS)


if __name__ == "__main__":
    with contextlib.suppress(asyncio.TimeoutError, KeyboardInterrupt):
        asyncio.run(main())
