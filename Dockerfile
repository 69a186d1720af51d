FROM python:3.13-slim AS build
WORKDIR /source
COPY . .
RUN python -m venv /opt/warm && /opt/warm/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.13-slim
RUN useradd --uid 1000 --create-home warm && install -d -o warm -m 700 /data
COPY --from=build /opt/warm /opt/warm
ENV PATH=/opt/warm/bin:$PATH PYTHONUNBUFFERED=1 WARM_DATA_DIR=/data
USER warm
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import urllib.request as u; u.urlopen('http://127.0.0.1:8000/healthz', timeout=4)"]
CMD ["warm", "serve", "--host", "0.0.0.0", "--port", "8000"]
