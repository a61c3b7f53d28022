namespace RkFw.Cli;

/// <summary>A file that cannot be used. The message names the cause, the place and the remedy.</summary>
internal sealed class InputException(string message) : Exception(message);

/// <summary>Arguments that make no sense, whatever the files hold.</summary>
internal sealed class UsageException(string message) : Exception(message);
