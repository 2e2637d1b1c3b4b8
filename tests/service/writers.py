"""Eight clients that send shuffled, overlapping and repeated batches through failures."""

import concurrent.futures
import http.client
import queue
import random
import time

from harness import Http


class Writers:
    """A batch is sent again only until it is acknowledged, and each has terms that no other has.
    So a lost one leaves a gap for good."""

    def __init__(self, port, session, terms, rounds, seconds=240):
        self.port, self.session, self.terms = port, session, terms
        draw = random.Random(1)
        self.batches = [(max(start - draw.randrange(3), 0), start + 6 + draw.randrange(3))
                        for start in range(0, len(terms), 6)]
        self.batches += draw.sample(self.batches, len(self.batches) // 10)
        draw.shuffle(self.batches)
        self.share = len(self.batches) // rounds
        self.due, self.acknowledged, self.released = queue.SimpleQueue(), [], 0
        self.deadline = time.monotonic() + seconds
        self.pool = concurrent.futures.ThreadPoolExecutor(8)
        self.running = [self.pool.submit(self.write) for _ in range(8)]

    def write(self):
        client = Http(self.port)
        for start, end in iter(self.due.get, None):
            while not self.send(client, start, end):
                assert time.monotonic() < self.deadline
                time.sleep(0.01)
            self.acknowledged.append(start)

    def send(self, client, start, end):
        try:
            client.connection.request("POST", f"{self.session}/terms?offset={start}", str(self.terms[start:end]))
            response = client.connection.getresponse()
            body = response.read()
        except (OSError, http.client.HTTPException):
            client.connection.close()
            return False
        assert response.status in (200, 502, 503), body
        return response.status == 200

    def release(self, count):
        for batch in self.batches[self.released:self.released + count]:
            self.due.put(batch)
        self.released += count

    def run_a_round(self):
        """Returns in the thick of it: when half of this round's batches are acknowledged."""
        self.release(self.share)
        while len(self.acknowledged) < self.released - self.share // 2:
            assert time.monotonic() < self.deadline and not any(w.done() for w in self.running)
            time.sleep(0.0005)

    def __enter__(self):
        return self

    def __exit__(self, failure, *details):
        if failure:
            self.deadline = 0
        self.release(len(self.batches))
        for _ in self.running:
            self.due.put(None)
        for writer in self.running:
            writer.result()
        self.pool.shutdown()
