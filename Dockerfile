FROM python:3.12-slim
ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1 LINKTARGET_DATA=/data

COPY requirements.txt /tmp/
RUN pip install -r /tmp/requirements.txt
RUN --mount=target=/source pip install --no-deps /source \
    && useradd --create-home --uid 10001 linktarget \
    && install -d -o linktarget /data

USER linktarget
WORKDIR /data
EXPOSE 8000
CMD ["gunicorn", "config.wsgi", "--bind", "0.0.0.0:8000", "--workers", "3", "--threads", "4"]
