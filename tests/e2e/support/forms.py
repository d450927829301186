"""Forms and file items, as clients write them."""
import base64


def form(*parts):
    """The body and headers for parts that are (name, value) or (name, content, file name)."""
    body = b""
    for name, value, *file_name in parts:
        head = f'--edge\r\nContent-Disposition: form-data; name="{name}"'
        if file_name:
            head += f'; filename="{file_name[0]}"\r\nContent-Type: application/x-guessed'
        content = value if isinstance(value, bytes) else str(value).encode()
        body += f"{head}\r\n\r\n".encode() + content + b"\r\n"
    return body + b"--edge--\r\n", {"Content-Type": "multipart/form-data; boundary=edge"}


def file_item(content, **options):
    return {"file": {"base64": base64.b64encode(content).decode()}} | options
