// Bundles main.ts and worker.ts with their packages. Usage: node bundle.mjs NODE_MODULES
import { createRequire } from "node:module";
import { join } from "node:path";

const modules = process.argv[2];
const esbuild = createRequire(join(modules, "any.js"))("esbuild");

await esbuild.build({
  entryPoints: ["main.ts", "worker.ts"],
  outdir: ".",
  bundle: true,
  minify: true,
  format: "iife", // Chromium refuses a module as a worker on file://
  nodePaths: [modules],
  external: ["node:*", "ws"],
  define: { "import.meta.url": '"file:///inline/"' },
  logLevel: "error",
});
