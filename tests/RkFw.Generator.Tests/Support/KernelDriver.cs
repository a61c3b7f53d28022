using System.Reflection;
using Microsoft.CodeAnalysis;

namespace RkFw.Generator.Tests;

/// <summary>Runs generated kernels on the 6 × 4 problem of the expected iterates, over the 1-norm ball of radius 2.</summary>
internal static class KernelDriver
{
    public static readonly double[] Rows = [3, -1, 2, 0, 1, 4, -2, 1, -2, 1, 5, 3, 0, 2, 1, -4, 4, 0, -1, 2, 1, -3, 0, 5],
        Targets = [7.13, -3.29, 2.71, -5.03, 4.57, 6.41];

    private const string Problem = """
        internal readonly struct Problem(IObjective f, double[] point, double[] slopes, Atom atom) : IProblem, IProblem<float>
        {
            private static readonly L1Ball Ball = new(2);

            public void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => f.Evaluate(x, gradient);

            public void Vertex(ReadOnlySpan<double> gradient, Span<double> vertex)
            {
                Ball.Minimize(gradient, atom);
                atom.AsDense().CopyTo(vertex);
            }

            public void Gradient(ReadOnlySpan<float> x, Span<float> gradient)
            {
                TensorPrimitives.ConvertTruncating<float, double>(x, point);
                Gradient(point, slopes);
                TensorPrimitives.ConvertTruncating<double, float>(slopes, gradient);
            }

            public void Vertex(ReadOnlySpan<float> gradient, Span<float> vertex)
            {
                TensorPrimitives.ConvertTruncating<float, double>(gradient, slopes);
                Vertex(slopes, point);
                TensorPrimitives.ConvertTruncating<double, float>(point, vertex);
            }
        }
        """;

    public static LeastSquares Objective { get; } = new(DenseMatrix.FromRowMajor(Rows, 6, 4), Targets);

    /// <summary>The source of a class whose Run takes so many steps from 0 with a named recurrence's kernel, and returns x and then the last gap.</summary>
    public static string Source(IEnumerable<string> names, string space)
    {
        string Case(string name, string entry, string kernel) =>
            $$"""
                if (name == "{{name}}" && type == "{{entry}}")
                {
                    {{entry}}[] x = new {{entry}}[4], memory = new {{entry}}[{{kernel}}.MemoryLength(4)], scratch = new {{entry}}[{{kernel}}.ScratchLength(4)];
                    Array.Fill(memory, {{entry}}.NaN);
                    Array.Fill(scratch, {{entry}}.NaN);
                    {{kernel}}.Start(x, memory);
                    double gap = 0;
                    for (int k = first; k < first + steps; k++)
                        gap = {{kernel}}.Step(ref problem, x, memory, scratch, k);
                    return [x[0], x[1], x[2], x[3], gap];
                }

                """;
        string Cases(string name) =>
            Case(name, "double", $"{space}.{Names.Derived(name)}Kernel")
            + Case(name, "float", $"{space}.{Names.Derived(name)}Kernel<float>");
        return $$"""
            using System;
            using System.Numerics.Tensors;
            using RkFw;

            internal static class Driver
            {
                public static double[] Run(IObjective f, string name, string type, int first, int steps)
                {
                    var problem = new Problem(f, new double[4], new double[4], new(4));
                    {{string.Concat(names.Select(Cases))}}
                    throw new ArgumentException(name);
                }
            }

            {{Problem}}
            """;
    }

    public static Assembly BuildWithKernels(IReadOnlyDictionary<string, string> files) =>
        Build(
            files.Select(file => Tableau(file.Key, file.Value)),
            Compilation(OutputKind.DynamicallyLinkedLibrary, Source(files.Keys, "MyApp.Schemes"))
        );

    public static double[] RunKernel(this Assembly assembly, string name, int first, int steps, string type = "double") =>
        (double[])assembly.GetType("Driver").GetMethod("Run").Invoke(null, [Objective, name, type, first, steps]);

    public static Solution Solve(Method method, int steps, IObjective? objective = null) =>
        FrankWolfe.Minimize(objective ?? Objective, new L1Ball(2), method, new() { MaxIterations = steps, Tolerance = 0 });

    public static Multistep Interpreted(string text)
    {
        using var folder = new TemporaryFolder();
        return Cli.TableauFiles.Load(folder.Write("file.json", text), warning => Assert.Fail(warning));
    }
}
