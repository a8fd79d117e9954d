"""Drives the service of Program.cs on loopback. Usage: drive.py SERVICE TOOL, in an empty folder."""
import concurrent.futures
import json
import os
import pathlib
import re
import subprocess
import sys
import time
import urllib.request

service, tool = sys.argv[1:]
record = json.dumps({'island': 'Dream', 'mass': 3.5, 'beak': 7})
table = 'mass,island,beak\n' + ''.join(f'{i * i % 11},{["Dream", "Biscoe"][i % 2]},{i % 13}\n' for i in range(90))
expected = {}
for method in 'robust', 'pca':
    subprocess.run([tool, 'fit', method, '-', '--categorical', 'island', '--output', f'{method}.flag'],
                   input=table, text=True, check=True, capture_output=True)
    scored = subprocess.run([tool, 'score', f'{method}.flag', '-'], input=record, text=True, capture_output=True)
    expected[method.title()] = float(scored.stdout.split()[1].split(',')[0])
os.rename('robust.flag', 'birds.flag')


def start(fit):
    pathlib.Path('appsettings.json').write_text(json.dumps({'Fit': fit, 'Logging': {'LogLevel': {
        'Microsoft.AspNetCore': 'Warning'}}}))
    with open('log', 'w') as log:
        return subprocess.Popen([service, '--urls', 'http://127.0.0.1:0'], stdout=log, stderr=log)


def ask(path, body=None):
    return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address + path, body, 30).read().decode()


def load(client):
    """Asks until the second model has answered 200 times. Any failed request raises."""
    methods = []
    while methods.count('Pca') < 200:
        method, score = ask('/score', record.encode()).split()
        assert abs(float(score) - expected[method]) < 1e-9 and time.monotonic() < deadline
        methods.append(method)
        if client == 0 and len(methods) == 100:
            os.rename('pca.flag', 'birds.flag')
    return methods


assert start({'Scael': 'Standard'}).wait(60) != 0 and 'Scael' in pathlib.Path('log').read_text()
process = start({'Scale': 'Standard', 'Solve': {'TimeLimit': '00:00:02'},
                 'Workspace': {'Threads': 2, 'Backend': 'managed'}})
try:
    deadline = time.monotonic() + 120
    while not (found := re.search(r'http://127\.0\.0\.1:\d+(?=\n)', pathlib.Path('log').read_text())):
        assert process.poll() is None and time.monotonic() < deadline, pathlib.Path('log').read_text()
        time.sleep(0.05)
    address = found[0]
    assert ask('/options').split('; ') == ['Standard 00:00:02 2 Managed'] * 2, ask('/options')
    assert ask('/method', pathlib.Path('pca.flag').read_bytes()) == 'Pca'
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        answers = sum(pool.map(load, range(4)), [])
    print(f'{answers.count("Robust")} answers from the first model and {answers.count("Pca")} from the second.')
finally:
    process.kill()
