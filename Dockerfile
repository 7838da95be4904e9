FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20-bookworm-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json /app/openapi.yaml /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/data data
COPY --from=build /app/prisma prisma
RUN ln -s /app/dist/slitworks.js /usr/local/bin/slitworks && install -d -o node -g node /var/lib/slitworks

# Every command finds its data folder here, as ./slitworks-data.
USER node
WORKDIR /var/lib/slitworks
VOLUME /var/lib/slitworks
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/readyz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["slitworks"]
CMD ["serve", "--host", "0.0.0.0"]
