"""Writes one table in every format, each with a library that is not ours, and the tutorial's workbook.

Needs Debian's python3-sklearn, python3-pandas, python3-openpyxl, python3-xlsxwriter and python3-liac-arff.
"""
import datetime
import pathlib
import zipfile

import arff
import numpy as np
import openpyxl
import pandas as pd
import scipy.io
import scipy.sparse
from sklearn.datasets import dump_svmlight_file

HERE = pathlib.Path(__file__).parent
NAMES = ['a', 'b', 'c', 'd']


def write_text(frame: pd.DataFrame, rows: np.ndarray) -> None:
    frame.to_csv(HERE / 'clean.csv', index=False)
    frame.to_json(HERE / 'records.json', orient='records', indent=2)
    frame.to_json(HERE / 'records.jsonl', orient='records', lines=True)
    frame.to_json(HERE / 'columns.json')
    frame[NAMES].to_json(HERE / 'arrays.json', orient='values')
    pd.DataFrame({'id': frame.id, 'v': rows.tolist()}).to_csv(HERE / 'lists.csv', index=False)
    pd.DataFrame({'id': frame.id, 'v': list(rows)}).to_csv(HERE / 'numpy-cells.csv', index=False)
    attributes = [(name, 'REAL') for name in NAMES] + [('kind', ['0', '1'])]
    dense = [row + [str(kind)] for row, kind in zip(rows.tolist(), frame.kind)]
    sparse = [{index: cell for index, cell in enumerate(row) if cell not in (0, '0')} for row in dense]
    for name, data in [('dense', dense), ('sparse', sparse)]:
        (HERE / f'{name}.arff').write_text(arff.dumps({'relation': 'a table', 'attributes': attributes, 'data': data}))
    dump_svmlight_file(rows, frame.kind, str(HERE / 'from-zero.libsvm'), comment='a table')
    dump_svmlight_file(rows, frame.kind, str(HERE / 'from-one.libsvm'), zero_based=False)
    scipy.io.mmwrite(HERE / 'array.mtx', rows)
    scipy.io.mmwrite(HERE / 'coordinate.mtx', scipy.sparse.csc_matrix(rows))


def write_binary(frame: pd.DataFrame, rows: np.ndarray) -> None:
    frame.to_excel(HERE / 'xlsxwriter.xlsx', index=False, engine='xlsxwriter')
    with pd.ExcelWriter(HERE / 'openpyxl.xlsx', engine='openpyxl') as book:
        pd.DataFrame({'About': ['Only words are here.']}).to_excel(book, sheet_name='Notes', index=False)
        frame.to_excel(book, sheet_name='Readings', index=False, startrow=2)
        book.sheets['Readings']['A1'] = 'A title'
        (frame[NAMES] * 2).to_excel(book, sheet_name='Doubled', index=False)
    np.savez(HERE / 'one.npz', np.asfortranarray(rows))
    np.savez_compressed(HERE / 'several.npz', X=rows, kind=frame.kind.to_numpy(), id=frame.id.to_numpy().astype(str))
    scipy.sparse.save_npz(HERE / 'scipy.npz', scipy.sparse.csr_matrix(rows))
    with zipfile.ZipFile(HERE / 'table.zip', 'w', zipfile.ZIP_DEFLATED) as archive:
        archive.writestr('README.txt', 'A table.')
        archive.write(HERE / 'clean.csv', 'data/clean.csv')


def write_tutorial(random: np.random.Generator) -> None:
    """Five readings follow each pump's load. Three inspections break that pattern, and a few cells are empty."""
    load, heat = random.normal(size=(2, 200, 1))
    readings = [52, 4.1, 18, 61, 2.4] + load * [6, 0.35, 2.2, 3, 0.25] + heat * [0, 0, 0, 2.5, 0.05]
    readings += random.normal(size=readings.shape) * [0.7, 0.05, 0.25, 0.6, 0.06]
    for row, column, change in [(41, 4, 1.1), (117, 0, -11), (163, 2, 3.6)]:
        readings[row, column] += change
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(['Pump inspections'])
    sheet.append([])
    sheet.append(['id', 'date', 'flow', 'pressure', 'current', 'temperature', 'vibration'])
    for row, cells in enumerate(readings.round(2).tolist()):
        if row % 23 == 5:
            cells[row % 5] = None
        sheet.append([f'{3 * row + 17:05}', datetime.date(2025, 1, 6) + datetime.timedelta(row), *cells])
    book.save(HERE.parents[2] / 'samples' / 'data' / 'pumps.xlsx')


def main() -> None:
    random = np.random.default_rng(0)
    rows = (random.normal(size=(12, 4)) * (random.random((12, 4)) < 0.75)).round(3) + 0.0
    frame = pd.DataFrame(rows, columns=NAMES)
    frame.insert(0, 'id', [f'r{row:03}' for row in range(len(rows))])
    frame['kind'] = np.arange(len(rows)) % 2
    write_text(frame, rows)
    write_binary(frame, rows)
    write_tutorial(random)


if __name__ == '__main__':
    main()
