namespace RkFw.Testing;

/// <summary>Verdicts at c = 2 from an independent computation in exact rationals, at k = 1 to 300 and at powers of ten to 1e30.</summary>
public static class ExpectedVerdicts
{
    public static IReadOnlyDictionary<string, (int? FeasibleFrom, bool PaperCondition, bool StagesInside, double[] Z1)> All { get; } =
        new Dictionary<string, (int?, bool, bool, double[])>
        {
            ["euler"] = (1, true, true, [0.666667]),
            ["midpoint"] = (null, false, false, [-0.380952, 1.142857]),
            ["heun2"] = (1, true, true, [0.333333, 0.5]),
            ["ralston2"] = (2, false, true, [-0.030303, 0.818182]),
            ["kutta3"] = (1, true, false, [0.214286, 0.857143, 0.25]),
            ["ssprk3"] = (1, false, true, [0.071429, 0.107143, 1.142857]),
            ["rk4"] = (1, true, false, [0.244898, 0.598639, 0.571429, 0.333333]),
            ["rk38"] = (1, true, false, [0.175758, 0.640909, 0.681818, 0.25]),
            ["rk5"] = (1, true, false, [0.182072, 0.006762, 0.841612, 0.365714, 0.995556, 0.233333]),
            ["cash-karp"] = (null, false, false, [0.214482, 0.002546, 1.018084, 0.522248, -0.02765, 0.895284]),
            ["fehlberg5"] = (null, false, false, [0.267566, 0.003064, 1.287979, 1.464493, -0.522857, 0.124675]),
            ["dormand-prince"] = (null, false, false, [0.203552, 0.003738, 1.109729, 1.854558, -0.939496, 0.392857]),
            ["ponio/euler.json"] = (1, true, true, [0.666667]),
            ["ponio/rk54_7m.json"] = (null, false, false, [0.237477, 0.004361, 1.294684, 2.163651, -1.096079, 0.458333, 0.0]),
            ["ponio/rk87_13m.json"] = (
                null,
                false,
                false,
                [
                    0.152302,
                    0.000324,
                    -0.00792,
                    0.075124,
                    -0.004409,
                    -4.30733,
                    1.478335,
                    13.54288,
                    -14.548183,
                    8.511198,
                    0.506292,
                    0.288889,
                    0.0,
                ]
            ),
            ["ponio/rk_118.json"] = (
                null,
                false,
                false,
                [0.206238, 7e-06, -9.1e-05, 0.000143, 0.080631, 0.031632, 0.001215, 1.431379, 1.679549, 1.106797, 0.275]
            ),
            ["ponio/rk_21.json"] = (1, true, true, [0.285714, 0.571429]),
            ["ponio/rk_22_midpoint.json"] = (null, false, false, [-0.380952, 1.142857]),
            ["ponio/rk_22_ralston.json"] = (2, false, true, [-0.030303, 0.818182]),
            ["ponio/rk_33.json"] = (1, true, false, [0.214286, 0.857143, 0.25]),
            ["ponio/rk_33_heun.json"] = (null, false, false, [0.609091, -0.490909, 1.227273]),
            ["ponio/rk_44.json"] = (1, true, false, [0.244898, 0.598639, 0.571429, 0.333333]),
            ["ponio/rk_44_235j.json"] = (1, false, false, [0.212454, 0.058608, 1.142857, 0.333333]),
            ["ponio/rk_44_ralston.json"] = (null, false, false, [0.120879, -0.940819, 2.75906, 0.34237]),
            ["ponio/rk_76.json"] = (1, false, false, [0.128895, 0.000245, 1.079334, 0.007556, 0.761677, 0.909792, 0.175]),
            ["ponio/rk_ssp_33.json"] = (1, false, true, [0.071429, 0.107143, 1.142857]),
            ["ponio/rk_ssp_54.json"] = (1, true, true, [0.249456, 0.613188, 0.138764, 0.609685, 0.57435]),
            ["ponio/rkc_202.json"] = (
                null,
                false,
                false,
                [
                    -18.731093,
                    0.676874,
                    2.771469,
                    2.359191,
                    2.230516,
                    2.147146,
                    2.065858,
                    1.974412,
                    1.869131,
                    1.749521,
                    1.616529,
                    1.471831,
                    1.317489,
                    1.155755,
                    0.988937,
                    0.819319,
                    0.649085,
                    0.480278,
                    0.314758,
                    0.154184,
                ]
            ),
        };
}
