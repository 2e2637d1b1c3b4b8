# Two nodes on one PostgreSQL, behind HAProxy on 127.0.0.1:8469:
#   echo "alice $(openssl rand -hex 24)" >tokens
#   PGPASSWORD=... docker compose up --build
# The addresses are fixed, so that HAProxy finds a node again after its restart.
x-node: &node
  build: {context: ., dockerfile: Containerfile}
  image: masseyd
  command: ["--store=postgresql://massey@10.84.69.10/massey"]
  environment: {PGPASSWORD: "${PGPASSWORD:?choose a password for the database}"}
  secrets: [tokens]
  depends_on: [database]
  restart: unless-stopped

services:
  database:
    image: docker.io/library/postgres:17
    environment: {POSTGRES_USER: massey, POSTGRES_PASSWORD: "${PGPASSWORD}"}
    volumes: ["database:/var/lib/postgresql/data"]
    networks: {default: {ipv4_address: 10.84.69.10}}
    restart: unless-stopped
  node1:
    <<: *node
    networks: {default: {ipv4_address: 10.84.69.11}}
  node2:
    <<: *node
    networks: {default: {ipv4_address: 10.84.69.12}}
  proxy:
    image: docker.io/library/haproxy:3.0
    environment: {MASSEY_BIND: ":8469", MASSEY_NODE1: "10.84.69.11:8469", MASSEY_NODE2: "10.84.69.12:8469"}
    volumes: ["./conf/haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro"]
    ports: ["127.0.0.1:8469:8469"]
    networks: {default: {ipv4_address: 10.84.69.13}}
    depends_on: [node1, node2]
    restart: unless-stopped

networks:
  default: {ipam: {config: [{subnet: 10.84.69.0/24}]}}
secrets:
  tokens: {file: ./tokens}
volumes:
  database: {}
