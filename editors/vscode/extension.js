// Starts the Elevator language server for .elev files.
const { existsSync, readFileSync } = require("fs");
const { join } = require("path");
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

// A module that pins the compiler as a tool gets that version.
function defaultServer() {
  const goMod = join(workspace.workspaceFolders?.[0]?.uri.fsPath ?? ".", "go.mod");
  const pinned = existsSync(goMod) && /\/cmd\/elevator\b/.test(readFileSync(goMod, "utf8"));
  return pinned ? ["go", "tool", "elevator", "lsp"] : ["elevator", "lsp"];
}

exports.activate = () => {
  const configured = workspace.getConfiguration("elevator").get("server");
  const [command, ...args] = configured.length > 0 ? configured : defaultServer();
  client = new LanguageClient("elevator", "Elevator", { command, args }, { documentSelector: [{ language: "elevator" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
