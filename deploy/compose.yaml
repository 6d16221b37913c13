# Untried: this file has never been run by a container engine.
# docker compose -f deploy/compose.yaml up -d, then open port 5004 (Mendcast) and port 8096 (Jellyfin).
# Both use the host's network, because tuners and media servers are found by broadcast.
name: mendcast

services:
  mendcast:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    network_mode: host
    restart: unless-stopped
    read_only: true
    tmpfs:
      - /tmp:exec
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    volumes:
      - mendcast-data:/data
    # For a DVB card or stick. The number is the host's video group: getent group video
    # devices: [/dev/dvb]
    # group_add: ["44"]

  jellyfin:
    image: jellyfin/jellyfin:latest
    network_mode: host
    restart: unless-stopped
    volumes:
      - jellyfin-config:/config
      - jellyfin-cache:/cache

volumes:
  mendcast-data:
  jellyfin-config:
  jellyfin-cache:
