namespace RkFw.Generator;

/// <summary>
/// Bounds the arithmetic that one file may cost, so that no input hangs the compiler.
/// It counts operations and not time, so a verdict is the same on every machine.
/// </summary>
internal sealed class OperationBudget(CancellationToken cancellation)
{
    private const long WordProducts = 4_000_000_000;
    private const long CostOfACall = 100;
    private long _spent;

    /// <summary>Accounts for so many products of two numbers of the given lengths.</summary>
    public void Spend(long products, int leftBits, int rightBits)
    {
        cancellation.ThrowIfCancellationRequested();
        _spent += products * (CostOfACall + (leftBits / 32L + 1) * (rightBits / 32L + 4));
        if (_spent > WordProducts)
        {
            throw new RefusalException(
                Rule.Limit,
                default,
                "The file needs more exact arithmetic than one file is allowed. "
                    + "Use fewer stages or lines, or write the coefficients with fewer digits."
            );
        }
    }
}
