"""Takes out of the generated Python stubs what ties them to the generator's own version.

protoc makes its output refuse any earlier runtime, whether or not it needs a later one. What is
left without those checks calls only what protobuf has had since 3.20, and grpcio for longer.
`make check-client` runs it on the lowest and the newest versions that the light client allows.
"""

import re
import sys
from pathlib import Path

MESSAGE_EDITS = (
    r"^from google\.protobuf import runtime_version as _runtime_version\n",
    r"^_runtime_version\.ValidateProtobufRuntimeVersion\(\n(?: .*\n)+\)\n",
)
SERVICE_EDITS = (
    r"^import warnings\n",
    r"^GRPC_GENERATED_VERSION = (?s:.*?)^    \)\n\n",
    # Registering a method spares a look-up of its name at each call, but needs grpcio 1.64.
    r",\n +_registered_method=True",
    r"^    server\.add_registered_method_handlers\(.*\n",
)


def remove(patterns: tuple[str, ...], path: Path) -> None:
    code = path.read_text(encoding="utf-8")
    for pattern in patterns:
        code, count = re.subn(pattern, "", code, flags=re.MULTILINE)
        if not count:
            sys.exit(f"{path} has nothing like {pattern}; has the generator changed?")
    path.write_text(code, encoding="utf-8")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    for stub in folder.glob("*_pb2.py"):
        remove(MESSAGE_EDITS, stub)
    remove(SERVICE_EDITS, folder / "service_pb2_grpc.py")
