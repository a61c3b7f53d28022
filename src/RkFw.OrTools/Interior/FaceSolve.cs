using System.Runtime.CompilerServices;

namespace RkFw;

/// <summary>Minimises on one face, with its rows as equalities, so that the answer lies on its bounds exactly and its multipliers are exact to rounding.</summary>
internal static class FaceSolve
{
    private const int MostSteps = 8;

    /// <summary>The proximal terms, which keep a degenerate face's answer near the point given. Each step takes out most of their error.</summary>
    private const double Regularisation = 1e-8;

    /// <param name="qp">The programme.</param>
    /// <param name="system">Its matrix, whose factor is overwritten.</param>
    /// <param name="method">The interior point, which tells the face and where on it to start.</param>
    /// <returns>A point of the face and its multipliers. It may lie outside the other bounds, if the face was the wrong one.</returns>
    [MethodImpl(Simd.Hot)]
    public static double[] From(ScaledQp qp, KktSystem system, InteriorPoint method)
    {
        double stiffness = method.Stiffness;
        double[] face = method.Face(),
            v = [.. method.Point],
            shifts = new double[v.Length],
            step = new double[v.Length];
        bool[] isChosen = new bool[v.Length];
        for (int k = 0; k < v.Length; k++)
        {
            bool isVariable = k < qp.Variables;
            isChosen[k] = double.IsNaN(face[k]) == isVariable;
            shifts[k] = isVariable ? Regularisation * stiffness : -method.RowShare * Regularisation / stiffness;
            v[k] =
                isChosen[k] ? v[k]
                : isVariable ? face[k]
                : 0;
        }

        // A spoilt pivot only leaves a residual, which the caller's test of the answer then sees.
        _ = system.Factor(isChosen, shifts);
        double last = double.PositiveInfinity;
        for (int round = 0; round < MostSteps; round++)
        {
            qp.Matrix.Multiply(v, step);
            for (int k = 0; k < v.Length; k++)
                step[k] = !isChosen[k] ? 0 : (k < qp.Variables ? -qp.Costs[k] : face[k]) - step[k];

            double residual =
                Vectors.SumOfMagnitudes(step.AsSpan(0, qp.Variables)) + stiffness * Vectors.SumOfMagnitudes(step.AsSpan(qp.Variables));
            if (!(residual < last / 2))
                break;

            last = residual;
            system.Solve(step, refinements: 0);
            Vectors.AddScaled(v, 1, step);
        }

        return v;
    }
}
