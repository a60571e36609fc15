# Serves the site that is mounted at /site. docs/deploying.md says how to use it.
FROM python:3.11-slim
WORKDIR /src
COPY setup.cfg pyproject.toml README.md ./
COPY lodserver lodserver
RUN pip install --no-cache-dir .
USER 1000
WORKDIR /site
EXPOSE 8000
ENTRYPOINT ["lodserver"]
CMD ["serve", "--host", "0.0.0.0"]
