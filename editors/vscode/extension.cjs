// Starts fwsh's language server in Visual Studio Code.
const process = require("node:process");
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("fwsh").get("command");
  // On Windows npm installs fwsh as a .cmd file, which only a shell can start.
  const shell = process.platform === "win32";
  const server = {
    command: shell && command.includes(" ") ? `"${command}"` : command,
    args: ["lsp"],
    options: { shell },
  };
  client = new LanguageClient("fwsh", "fwsh", server, { documentSelector: ["nsh", "fwsh"] });
  return client.start();
};

exports.deactivate = () => client?.stop();
