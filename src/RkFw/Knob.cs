namespace RkFw;
internal static class Knob { public static double Get(string name, double usual) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text) : usual; } //DBG
