"""A mail server on loopback, which the test starts and stops."""

from email import message_from_bytes, policy

from aiosmtpd.controller import Controller

from tests.deployment.installation import spare_port


class MailServer:
    """Refuses for good an address that starts "gone", and for now those in `busy`."""

    def __init__(self):
        self.port, self.busy, self.received, self.controller = spare_port(), set(), [], None
        self.url = f"smtp://127.0.0.1:{self.port}"

    def start(self):
        self.controller = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self.controller.start()

    def stop(self):
        if self.controller:
            self.controller.stop()
        self.controller = None

    def texts_to(self, address):
        return [mail.get_content() for mail in self.received if mail["To"] == address]

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address.startswith("gone"):
            return "550 No such mailbox"
        if address in self.busy:
            return "450 Mailbox busy"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        self.received.append(message_from_bytes(envelope.content, policy=policy.default))
        return "250 OK"
