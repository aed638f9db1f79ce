"""Checks peertide's Parquet files with DuckDB and pyarrow, and edits one as a user might."""

import json

import duckdb
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq


def one(sql):
    return duckdb.sql(sql).fetchall()[0][0]


trace = pq.read_table("trace.parquet")
assert trace.schema.metadata[b"peertide.format_version"] == b"1"
column = trace.schema.get_field_index("upload_bit_s")
edited = trace.set_column(column, "upload_bit_s", pa.array([6000] * len(trace), pa.int64()))
pq.write_table(edited.sort_by([("end_us", "descending")]), "edited.parquet")
newer = {**trace.schema.metadata, b"peertide.format_version": b"2"}
pq.write_table(trace.replace_schema_metadata(newer), "newer.parquet")

duckdb.sql("""
    COPY (SELECT peer AS node_id, make_timestamp(start_us) AS login, make_timestamp(end_us) AS logout
    FROM 'trace.parquet' WHERE state = 'up') TO 'sessions.parquet'""")

figures = {
    "availability": one("""
        SELECT sum(end_us - start_us) FILTER (state = 'up') / sum(end_us - start_us)
        FROM 'trace.parquet' WHERE state <> 'unknown'"""),
    "pat_availability": one(
        "SELECT sum(online_count) / sum(verification_count) FROM 'analysis/pats.parquet'"
    ),
    "pat_slots": one("SELECT count(DISTINCT slot) FROM 'analysis/pats.parquet'"),
    "probe_availability": one("""
        SELECT avg((outcome IN ('handshake', 'closed', 'wrong_hash'))::INT)
        FROM 'crawl/*/*.parquet' WHERE fault IS NULL AND outcome <> 'local_error'"""),
    "rounds": one("SELECT count(DISTINCT round_start) FROM 'crawl/*/*.parquet'"),
    "loads": one("SELECT sum(sent_bytes) / sum(received_bytes) FROM 'replay/peers.parquet'"),
    "series": one("SELECT avg(availability) FROM 'replay/series.parquet' WHERE detector = 'oracle'"),
    "probes": ds.dataset("crawl", partitioning="hive").to_table().num_rows,
}
print(json.dumps(figures))
