"""Serves the file `reply` over HTTPS on loopback, with cert.pem and key.pem."""

import http.server
import pathlib
import ssl


class Tracker(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        reply = pathlib.Path("reply").read_bytes()
        self.send_response(200)
        self.send_header("Content-Length", str(len(reply)))
        self.end_headers()
        self.wfile.write(reply)


server = http.server.HTTPServer(("127.0.0.1", 0), Tracker)
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain("cert.pem", "key.pem")
server.socket = context.wrap_socket(server.socket, server_side=True)
print("port", server.server_address[1], flush=True)
server.serve_forever()
