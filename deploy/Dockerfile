# From the repository's root: docker build -f deploy/Dockerfile -t stillpoint .
FROM node:20-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:20-bookworm-slim
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/prisma/migrations prisma/migrations
COPY --from=build /app/dist dist
RUN ln -s /app/dist/stillpoint.js /usr/local/bin/stillpoint && install -d -o node -g node /data
ENV NODE_ENV=production STILLPOINT_DATA=/data STILLPOINT_HOST=0.0.0.0 STILLPOINT_PORT=8080
USER 1000:1000
EXPOSE 8080
ENTRYPOINT ["stillpoint"]
CMD ["serve"]
