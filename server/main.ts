// The language server. Its transport is named on the command line: `--stdio` or `--node-ipc`.
import { createConnection, ProposedFeatures } from "vscode-languageserver/node";
import { startServer } from "./server.js";

startServer(createConnection(ProposedFeatures.all));
