// The language server. Its transport is named on the command line: `--stdio` or `--node-ipc`.
import { connect } from "./protocol/connection.js";
import { startServer } from "./server.js";

startServer(connect(process.argv));
