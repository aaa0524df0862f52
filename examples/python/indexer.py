"""Indexes an ERC-20 token into SQLite, and survives reorgs, restarts and kills.

It needs RPC_URL, DATA_DIR and PORT, and answers any GET with its tables.
"""

import json
import os
import sqlite3
import threading
import time
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import urlsplit

TOKEN = "0x" + "1" * 40
TRANSFER = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"
TOTAL_SUPPLY = "0x18160ddd"
FINALITY = 64

DATABASE = os.path.join(os.environ["DATA_DIR"], "index.db")
node = HTTPConnection(urlsplit(os.environ["RPC_URL"]).netloc)
db = sqlite3.connect(DATABASE)
db.executescript("""
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS blocks (number PRIMARY KEY, hash);
    CREATE TABLE IF NOT EXISTS balances (account PRIMARY KEY, amount);
    CREATE TABLE IF NOT EXISTS supplies (block PRIMARY KEY, time, supply);
    CREATE TABLE IF NOT EXISTS undo (block, id, sender, receiver, amount, PRIMARY KEY (block, id));
""")


class NotYet(Exception):
    """The node failed, or has just changed its mind. The next round will do."""


def rpc(method, *params):
    request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
    node.request("POST", "/", json.dumps(request).encode(), {"Content-Type": "application/json"})
    result = json.load(node.getresponse()).get("result")
    if result is None:
        raise NotYet(method)
    return result


def get_block(number):
    return rpc("eth_getBlockByNumber", hex(number), False)


def get_tip():
    return db.execute("SELECT number, hash FROM blocks ORDER BY number DESC").fetchone()


def move(sender, receiver, amount):
    for account, change in ((sender, -amount), (receiver, amount)):
        db.execute(
            "INSERT INTO balances VALUES (?1, ?2) ON CONFLICT DO UPDATE SET amount = amount + ?2",
            (account, change),
        )


def apply(block):
    number = int(block["number"], 16)
    logs = rpc("eth_getLogs", {"blockHash": block["hash"], "address": TOKEN, "topics": [TRANSFER]})
    for log in logs:
        sender, receiver = ("0x" + topic[-40:] for topic in log["topics"][1:])
        transfer = (sender, receiver, int(log["data"], 16))
        move(*transfer)
        db.execute("REPLACE INTO undo VALUES (?, ?, ?, ?, ?)", (number, log["logIndex"], *transfer))
    if logs:
        timestamp = block["timestamp"]
        supply = rpc("eth_call", {"to": TOKEN, "data": TOTAL_SUPPLY}, {"blockHash": block["hash"]})
        row = (number, int(timestamp, 16), int(supply, 16))
        db.execute("REPLACE INTO supplies VALUES (?, ?, ?)", row)
    db.execute("INSERT INTO blocks VALUES (?, ?)", (number, block["hash"]))
    db.execute("DELETE FROM undo WHERE block < ?", (number - FINALITY,))


def revert(number):
    transfers = db.execute("SELECT sender, receiver, amount FROM undo WHERE block = ?", (number,))
    for sender, receiver, amount in transfers.fetchall():
        move(receiver, sender, amount)


def forget_above(number):
    db.execute("DELETE FROM undo WHERE block > ?", (number,))
    db.execute("DELETE FROM supplies WHERE block > ?", (number,))
    db.execute("DELETE FROM blocks WHERE number > ?", (number,))


def follow():
    head = int(rpc("eth_blockNumber"), 16)
    stored = db.execute("SELECT number, hash FROM blocks ORDER BY number DESC LIMIT ?", (FINALITY,))
    # A whole reorg is one transaction, and so is each block. A kill leaves all of it, or none.
    with db:
        for number, block_hash in stored.fetchall():
            if number <= head and get_block(number)["hash"] == block_hash:
                forget_above(number)
                break
            revert(number)
    while (tip := get_tip())[0] < head:
        block = get_block(tip[0] + 1)
        if block["parentHash"] != tip[1]:
            raise NotYet("a fork")
        with db:
            apply(block)


class Tables(BaseHTTPRequestHandler):
    def do_GET(self):
        reader = sqlite3.connect(DATABASE)
        reader.row_factory = sqlite3.Row
        reader.execute("BEGIN")
        tables = {
            "balances": reader.execute("SELECT * FROM balances WHERE amount != 0").fetchall(),
            "supplies": reader.execute("SELECT * FROM supplies").fetchall(),
        }
        reader.close()
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(tables, default=dict).encode())

    def log_message(self, *_):
        pass


server = HTTPServer(("127.0.0.1", int(os.environ["PORT"])), Tables)
threading.Thread(target=server.serve_forever, daemon=True).start()
while True:
    try:
        if not get_tip():
            with db:
                apply(get_block(0))
        follow()
    except (NotYet, OSError) as error:
        print("trying again:", error, flush=True)
        node.close()
    time.sleep(0.02)
