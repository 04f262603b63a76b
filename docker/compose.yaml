# One command on a GPU, or a Dask cluster with one worker for each GPU. See docs/deployment.md.
#
#   DATA=/path/to/images docker compose -f docker/compose.yaml run --rm gpuvision selftest

name: gpuvision

x-image: &image
  image: gpuvision:cuda
  user: ${RUN_AS:-1000:1000}
  init: true
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  networks: [cluster]
  volumes:
    - ${DATA:?set DATA to the full path of the folder of images}:/data
    - cache:/var/cache/gpuvision
    - /tmp

x-worker: &worker
  <<: *image
  entrypoint: [dask, worker, "tcp://scheduler:8786", --nworkers, "1", --nthreads, "2", --no-dashboard]
  depends_on: [scheduler]
  restart: unless-stopped

services:
  gpuvision:
    <<: *image
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: cuda
    profiles: [command]
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, count: 1, capabilities: [gpu] }

  # Whoever reaches a scheduler can run code on its workers, so its port is not published.
  scheduler:
    <<: *image
    entrypoint: [dask, scheduler, --port, "8786", --no-dashboard]
    restart: unless-stopped

  # Each worker sees one GPU, which is its cuda:0.
  worker-0:
    <<: *worker
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, device_ids: ["0"], capabilities: [gpu] }

  worker-1:
    <<: *worker
    profiles: [second-gpu]
    deploy:
      resources:
        reservations:
          devices:
            - { driver: nvidia, device_ids: ["1"], capabilities: [gpu] }

networks:
  cluster:
    internal: true

volumes:
  cache:
