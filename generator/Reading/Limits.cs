namespace RkFw.Generator;

/// <summary>The sizes past which a file is refused at once.</summary>
internal static class Limits
{
    public const int FileBytes = 1 << 20;
    public const int Stages = 64;
    public const int Nesting = 32;
    public const int Digits = 200;
    public const int Exponent = 400;
    public const int ExpressionLength = 2000;
    public const int IntermediateBits = 8192;
    public const int MagnitudeExponent = 15;
    public const int NameLength = 100;
    public const int Power = 16;
    public const int Lines = 64;
    public const int Remembered = 32;
    public const int Vectors = 128;
    public const int Degree = 256;
}
