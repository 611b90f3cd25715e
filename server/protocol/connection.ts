// The connection to a client. Features answer as if the client could do everything; what it did not declare is taken
// out here, and so are messages that come before `initialize` or after `shutdown`.
import {
  createConnection,
  ErrorCodes,
  Message,
  ProposedFeatures,
  ResponseError,
  type ClientCapabilities,
  type Connection,
  type InitializeParams,
  type MessageStrategy,
  type MessageWriter,
  type NotificationMessage,
  type RequestMessage,
  type ResponseMessage,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import { adapted, APPLY_EDIT } from "./answers.js";
import { transportOf } from "./transport.js";

/** `args` name the transport. */
export function connect(args: readonly string[]): Connection {
  const [input, output] = transportOf(args);
  const gate = new Gate(output);
  const connection = createConnection(ProposedFeatures.all, input, gate.writer, { messageStrategy: gate });
  connection.onRequest(APPLY_EDIT, async ({ arguments: [label, edit] }: { arguments: [string, WorkspaceEdit] }) => {
    await connection.workspace.applyEdit({ label, edit });
    return null;
  });
  return connection;
}

class Gate implements MessageStrategy {
  readonly writer: MessageWriter;
  private stage: "new" | "running" | "shut down" = "new";
  private capabilities: ClientCapabilities = {};
  /** The method of each request that awaits its answer. */
  private readonly methods = new Map<RequestMessage["id"], string>();

  constructor(private readonly output: MessageWriter) {
    this.writer = {
      onError: output.onError,
      onClose: output.onClose,
      end: () => output.end(),
      dispose: () => output.dispose(),
      write: (message) => output.write(this.outgoing(message)),
    };
  }

  handleMessage(message: Message, next: (message: Message) => void | Promise<void>): void | Promise<void> {
    if (Message.isNotification(message))
      return this.stage === "running" || message.method === "exit" ? next(message) : undefined;
    if (!Message.isRequest(message)) return next(message);
    const { id, method, params } = message;
    const error = this.refusalOf(method)?.toJson();
    if (error) return this.output.write({ jsonrpc: "2.0", id, error } as ResponseMessage);
    if (method === "initialize") {
      this.stage = "running";
      this.capabilities = (params as InitializeParams | undefined)?.capabilities ?? {};
    } else if (method === "shutdown") this.stage = "shut down";
    this.methods.set(id, method);
    const isOwn = method === "workspace/executeCommand" && (params as { command?: string }).command === APPLY_EDIT;
    return next(isOwn ? ({ ...message, method: APPLY_EDIT } as RequestMessage) : message);
  }

  private refusalOf(method: string): ResponseError | undefined {
    if (this.stage === "shut down") return new ResponseError(ErrorCodes.InvalidRequest, "The server is shut down.");
    if (method === "initialize" && this.stage === "running")
      return new ResponseError(ErrorCodes.InvalidRequest, "The server is initialized already.");
    if (method !== "initialize" && this.stage === "new")
      return new ResponseError(ErrorCodes.ServerNotInitialized, "The server is not initialized yet.");
    return undefined;
  }

  private outgoing(message: Message): Message {
    if (Message.isNotification(message))
      return { ...message, params: adapted(message.method, message.params, this.capabilities) } as NotificationMessage;
    if (!Message.isResponse(message)) return message;
    const method = this.methods.get(message.id);
    this.methods.delete(message.id);
    if (method === undefined || message.error) return message;
    return { ...message, result: adapted(method, message.result, this.capabilities) } as ResponseMessage;
  }
}
