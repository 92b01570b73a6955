"""A real HTTP proxy in front of the server, which spoils the requests that a test names."""

import http.client
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit


class Proxy(ThreadingHTTPServer):
    """Each of `faults` meets one request: "drop" or "cut" its answer, or a (status, headers, body) in its place."""

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Handler)
        self.target = urlsplit(target).netloc
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults = []
        self.spoils = "POST"
        self.seen = []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def times(self, method):
        return [when for seen, _, when in self.seen if seen == method]


class Handler(BaseHTTPRequestHandler):
    def relay(self):
        proxy = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        proxy.seen.append((self.command, self.path, time.monotonic()))
        fault = proxy.faults.pop(0) if proxy.faults and self.command == proxy.spoils else None
        status, headers, content = fault if isinstance(fault, tuple) else self.forward(body)
        if fault == "drop":
            return
        self.send_response(status)
        for name, value in {**headers, "content-length": len(content)}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content[: len(content) // 2] if fault == "cut" else content)

    def forward(self, body):
        connection = http.client.HTTPConnection(self.server.target)
        try:
            connection.request(self.command, self.path, body or None, dict(self.headers))
            answer = connection.getresponse()
            headers = {name: value for name, value in answer.getheaders() if name.lower() != "transfer-encoding"}
            return answer.status, headers, answer.read()
        finally:
            connection.close()

    do_GET = do_POST = relay

    def log_message(self, *_):
        pass
