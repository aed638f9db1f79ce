"""Puts statements to `query` and to DuckDB. Each must get the same rows, or be refused with its remedy."""

import json
import subprocess
import sys
from pathlib import Path

import duckdb

Path("a.csv").write_text("id\n1\n3\n9\n")
Path("b.csv").write_text("id,g,v,start_us\n1,a,10,5\n2,a,10,6\n3,b,30,7\n4,b,,8\n")
AGREED = """
select g, count(1) c, sum(v) s, count(distinct v) d from b group by g having count(*) > 1
select count(*) filter (where v > 10) c, median(v) m from b
select id, sum(id) over (partition by g order by id) c, avg(v) over (partition by g) m from b
select id, lag(v) over (order by id) c, row_number() over (order by id desc) d from b
select g, n * 100.0 / sum(n) over () share from (select g, count(*) n from b group by g) as groups
select a.id, v from a left join b on a.id = b.id
select a.id, v from a left join (select * from b where v > 15) as c on a.id = c.id
select a.id, v from a join b on a.id = b.id and b.v > 15
select a.id i, b.id j from a full join b on a.id = b.id
select id from a where id not in (select v from b)
select id from a except select id from b
"""
REFUSED = {
    "select a.id, v from a left join b on a.id = b.id and b.v > 15": "in a subquery",
    "select g, count(*) * 100.0 / sum(count(*)) over () from b group by g": "in a subquery",
    "select avg(v) over (order by id) from b": "sum and count",
    "select sum(1) from b": "count(*)",
    "select date(g) from b": "strptime",
    "select id from b where start_us > date '2024-04-01'": "::TIMESTAMP",
    "select min(v), max(v) from b": "with AS",
    "select id from b where v > 1e1": "without an exponent",
}


def ours(sql):
    words = [sys.argv[1], "query", sql, "--table", "a=a.csv", "--table", "b=b.csv", "--json"]
    return subprocess.run(words, capture_output=True, text=True, check=False)


def in_order(rows):
    return sorted(
        ([it if it is None or isinstance(it, str) else float(it) for it in row] for row in rows), key=str
    )


for name in "ab":
    duckdb.sql(f"create table {name} as from '{name}.csv'")
for sql in AGREED.strip().splitlines():
    done = ours(sql)
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    rows = ([row[column] for column in found["columns"]] for row in found["rows"])
    assert in_order(rows) == in_order(duckdb.sql(sql).fetchall()), sql
for sql, remedy in REFUSED.items():
    done = ours(sql)
    assert done.returncode == 2 and remedy in done.stderr, (sql, done.stderr)
