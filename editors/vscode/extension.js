// Starts the Elevator language server for .elev files.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const [command, ...args] = workspace.getConfiguration("elevator").get("server");
  client = new LanguageClient("elevator", "Elevator", { command, args }, { documentSelector: [{ language: "elevator" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
