"""Writes clean.csv's table again, in the forms that need current pandas, pyarrow, SciPy and zstandard."""
import bz2
import datetime
import decimal
import json
import lzma
import pathlib

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import scipy.sparse
import zstandard

HERE = pathlib.Path(__file__).parent
NAMES = ['a', 'b', 'c', 'd']


def write_text(frame: pd.DataFrame) -> None:
    for orient in 'index', 'split', 'table':
        frame[NAMES].to_json(HERE / f'{orient}.json', orient=orient)
        frame[NAMES].set_axis(range(100, 112)).to_json(HERE / f'{orient}-labelled.json', orient=orient, indent=1)
    frame.set_index('id')[NAMES].to_json(HERE / 'columns-labelled.json')
    (HERE / 'lists.json').write_text(json.dumps(frame[NAMES].to_dict('list')))
    text = frame[NAMES].to_csv(index=False).encode()
    for ending, pack in ('bz2', bz2.compress), ('xz', lzma.compress), ('zst', zstandard.compress):
        (HERE / f'two-streams.csv.{ending}').write_bytes(pack(text[:100]) + pack(text[100:]))


def write_arrow(frame: pd.DataFrame) -> None:
    table = pa.Table.from_pandas(frame[NAMES], preserve_index=False)
    for packing in 'lz4', 'zstd':
        pa.feather.write_feather(table, HERE / f'{packing}.feather', compression=packing, chunksize=5)
    with pa.ipc.new_stream(HERE / 'stream.arrows', table.schema) as stream:
        stream.write_table(table, max_chunksize=7)
    rows = frame[NAMES].to_numpy()
    pq.write_table(pa.table({'v': rows.tolist()}), HERE / 'lists-v2.parquet', data_page_version='2.0', row_group_size=5)
    nested = {'s': [{'a': a, 'in': {'b': b}} for a, b in rows[:, :2]], 'deep': [[[1.0]]] * 12, 'c': rows[:, 2],
              'm': pa.array([[('k', 1)]] * 12, pa.map_(pa.string(), pa.int8())), 'd': rows[:, 3]}
    pq.write_table(pa.table(nested), HERE / 'nested.parquet')
    pq.write_to_dataset(table.append_column('part', pa.array(np.repeat([2, 10], 6))), HERE / 'parts', ['part'],
                        basename_template='{i}.parquet')
    moment = datetime.datetime(1961, 4, 12, 6, 7, 8)
    kept = {
        'id': pa.array([2**63 - 1, -7, None]), 'small': pa.array([255, 0, None], pa.uint8()),
        'single': pa.array([0.1, 2, None], pa.float32()), 'truth': pa.array([True, False, None]),
        'day': pa.array([moment.date(), datetime.date(2025, 1, 1), None]),
        'moment': pa.array([-1234567891234567891, 10**9, None], pa.timestamp('ns', 'UTC')),
        'clock': pa.array([moment.time(), datetime.time(), None]), 'text': pa.array(['007', 'é', None]),
        'price': pa.array([decimal.Decimal('-0.050'), decimal.Decimal('12'), None], pa.decimal128(30, 3))}
    pq.write_table(pa.table({**dict(zip(NAMES, rows[:3].T)), **kept}), HERE / 'types.parquet')


def main() -> None:
    frame = pd.read_csv(HERE / 'clean.csv')
    write_text(frame)
    write_arrow(frame)
    for form in 'csc', 'coo':
        scipy.sparse.save_npz(HERE / f'{form}.npz', scipy.sparse.coo_array(frame[NAMES].to_numpy()).asformat(form))


if __name__ == '__main__':
    main()
