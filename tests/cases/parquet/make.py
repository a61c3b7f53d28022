"""Writes one table as CSV, and with pyarrow as Parquet in each version of data page and each common codec."""

import pyarrow as pa
import pyarrow.parquet as pq

rows = range(60)
x = [None if i % 11 == 3 else (i * 37 % 41) / 4 for i in rows]
count = [None if i % 13 == 5 else i * 7 % 17 for i in rows]
member = [None if i % 9 == 2 else i * 5 % 7 < 3 for i in rows]
shop = [None if i % 14 == 6 else ["north", "south", "Zürich"][i * i % 7 % 3 if i % 4 else 2] for i in rows]
y = [3 * (x[i] or 5) - (count[i] or 8) + 20 * bool(member[i]) + len(shop[i] or "") + i % 3 for i in rows]
table = pa.table({"x": x, "count": pa.array(count, pa.int16()), "member": member, "shop": shop, "y": y})

with open("table.csv", "w", encoding="utf-8") as file:
    print(*table.column_names, sep=",", file=file)
    for row in table.to_pylist():
        print(*("" if cell is None else cell for cell in row.values()), sep=",", file=file)

for page in (1, 2):
    for codec in ("none", "snappy", "gzip", "brotli", "zstd", "lz4"):
        pq.write_table(
            table,
            f"v{page}-{codec}.parquet",
            data_page_version=f"{page}.0",
            compression=codec,
            row_group_size=35,
            store_schema=False,
            write_statistics=False,
        )
