"""What a test asks of a worker process."""

import os
import time


def process_id(progress):
    yield os.getpid()


def echo(value, progress):
    os.write(1, b"a solver's chatter")
    progress("a step")
    yield value


def then_hang(value, progress):
    yield value
    time.sleep(1000)


def standard_input(progress):
    yield os.read(0, 1)


def raising(error, progress):
    raise error


def dying(status, progress):
    os._exit(status)
