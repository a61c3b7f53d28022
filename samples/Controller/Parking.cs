using RkFw;

namespace Controller;

internal readonly record struct Cart(double Position, double Speed)
{
    /// <summary>The seconds of one tick.</summary>
    public const double Tick = 0.1;

    public Cart Pushed(double force) => new(Position + Tick * Speed, Speed + Tick * force);
}

/// <summary>Chooses forces from −1 to 1 that keep ½ Σ (position² + speed²) small over the coming ticks.</summary>
internal readonly struct Parking(Cart now) : IProblem
{
    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Span<Cart> path = stackalloc Cart[x.Length];
        for (int t = 0; t < x.Length; t++)
            path[t] = (t == 0 ? now : path[t - 1]).Pushed(x[t]);

        // The adjoint method: the cost's derivatives in the position and the speed, from the last tick back.
        double byPosition = 0,
            bySpeed = 0;
        for (int t = x.Length - 1; t >= 0; t--)
        {
            bySpeed += path[t].Speed + Cart.Tick * byPosition;
            byPosition += path[t].Position;
            gradient[t] = Cart.Tick * bySpeed;
        }
    }

    public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex)
    {
        for (int t = 0; t < vertex.Length; t++)
            vertex[t] = gradient[t] > 0 ? -1 : 1;
    }
}
