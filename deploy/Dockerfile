# From the top of the checkout: docker build --file deploy/Dockerfile --tag rlcr .
FROM python:3.11-slim AS build
RUN python -m venv /opt/rlcr
COPY requirements/run.txt /src/
RUN /opt/rlcr/bin/pip install --no-cache-dir --requirement /src/run.txt
COPY pyproject.toml README.md /src/
COPY rlcr /src/rlcr
COPY audits /src/audits
COPY recovery /src/recovery
COPY templates /src/templates
RUN /opt/rlcr/bin/pip install --no-cache-dir --no-deps /src

FROM python:3.11-slim
RUN useradd --system --uid 10001 rlcr && install --directory --owner rlcr --mode 700 /data
COPY --from=build /opt/rlcr /opt/rlcr
ENV PATH=/opt/rlcr/bin:$PATH RLCR_DATA_DIR=/data PYTHONUNBUFFERED=1
USER rlcr
WORKDIR /data
EXPOSE 8000
ENTRYPOINT ["rlcr"]
CMD ["web", "--bind", "0.0.0.0:8000"]
