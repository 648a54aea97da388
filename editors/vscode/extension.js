const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("inet").get("path");
  client = new LanguageClient("inet", { command, args: ["lsp"] }, { documentSelector: [{ language: "inet" }] });
  return client.start();
};

exports.deactivate = () => client?.stop();
