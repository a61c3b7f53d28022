namespace RkFw;

/// <summary>x, with the factors of the whole matrix where x holds only some of its entries.</summary>
internal readonly record struct Point(double[] X, LowRankMatrix? Factors = null);
