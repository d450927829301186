# Bytes in, bytes out: requests, answers, errors and file formats.
