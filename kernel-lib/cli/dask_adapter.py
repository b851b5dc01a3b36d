"""Runs a sweep's shards on an existing Dask cluster.

Reads one line of JSON from standard input, and prints one line for each shard as it finishes. Dask does the
scheduling, and hands a lost worker's shards to another. The adapter stops when its standard input closes.
"""

import functools
import json
import os
import subprocess
import sys
import tempfile
import threading


def run_shard(executable, args, inputs, shard):
    """Runs on a Dask worker, which needs gridbook but no shared disk. Returns the text of the shard's file."""
    with tempfile.TemporaryDirectory(prefix="gridbook-") as folder:
        paths = {name: os.path.join(folder, name) for name in inputs}
        for name, text in inputs.items():
            with open(paths[name], "w", encoding="utf-8", newline="") as file:
                file.write(text)
        target = os.path.join(folder, "shard.out")
        arguments = [*executable, *(paths.get(word, word) for word in args), "--shard", shard, "--checkpoint", target]
        done = subprocess.run(arguments, capture_output=True, encoding="utf-8", errors="replace")
        if done.returncode != 0:
            raise RuntimeError(f"it ended with code {done.returncode}: {done.stderr.strip()[-1000:]}")
        with open(target, encoding="utf-8") as file:
            return file.read()


def say(**message):
    print(json.dumps(message), flush=True)


def stop_with_parent():
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)


def main():
    job = json.loads(sys.stdin.buffer.readline())
    threading.Thread(target=stop_with_parent, daemon=True).start()
    try:
        from distributed import Client, as_completed
    except ImportError:
        return say(error=f'{sys.executable} has no Dask. Run "pip install distributed", or name another with --python')
    try:
        client = Client(job["scheduler"])
    except (OSError, ValueError) as error:
        return say(error=f"cannot reach a Dask scheduler at {job['scheduler']} ({error}). Check the address")
    with client:
        say(threads=sum(client.nthreads().values()))
        work = functools.partial(run_shard, job["executable"], job["args"], job["inputs"])
        # Earlier shards go first, since a study that stops early needs only those.
        futures = [client.submit(work, shard, pure=False, retries=2, priority=-i) for i, shard in enumerate(job["shards"])]
        shards = dict(zip(futures, job["shards"]))
        for future in as_completed(futures):
            try:
                say(shard=shards[future], text=future.result())
            except Exception as error:
                return say(error=f"shard {shards[future]} failed on the cluster: {error}")


if __name__ == "__main__":
    main()
