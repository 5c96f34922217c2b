"""Invented sentences, each with the results in it: a ratio "r" or difference "d", and its
limits."""

PROSE = {
    # A measure or level carries over.
    "Death was rarer (HR 0.7, 95% CI 0.5-0.9), and so was stroke (0.8, 0.6-1.1).": [
        ("r", 0.5, 0.9),
        ("r", 0.6, 1.1),
    ],
    "Risk rose in men (OR 2.0, 90% CI 1.3 to 3.1) and in women (1.5; 1.1 to 2.0).": [
        ("r", 1.3, 3.1, 0.9),
        ("r", 1.1, 2, 0.9),
    ],
    "Odds ratios (95% CI) were 1.50 (1.10, 2.05) for tea and 0.80 (0.64, 1.00) for milk.": [
        ("r", 1.1, 2.05),
        ("r", 0.64, 1),
    ],
    "Falls were fewer (RR 0.60, 95% CI 0.40–0.90). Mortality did not differ (1.10, 0.70–1.73).": [
        ("r", 0.4, 0.9),
        ("r", 0.7, 1.73),
    ],
    "Hazard ratios across quartiles were 1.00 (reference), 1.20 (0.90-1.60), and 1.50 (1.13-2.00) (P for trend = 0.004).": [
        ("r", 0.9, 1.6),
        ("r", 1.13, 2),
    ],
    "The ORs were 1.5 (95% CI 1.1-2.0) for smoking and 2.0 (95% CI 1.4-2.9) for age over 60.": [
        ("r", 1.1, 2),
        ("r", 1.4, 2.9),
    ],
    "Cost rose by £20 (95% CI -£80, £120) and the score by 0.3 (95% CI -0.1, 0.7)": [
        ("d", -80, 120),
        ("d", -0.1, 0.7),
    ],
    "Pain eased (MD -1.2, 95% CI -1.9 to -0.5; 4 trials, 310 people) but harm rose (RR 1.5, 95% CI 1.1 to 2.05; I² = 0%).": [
        ("d", -1.9, -0.5),
        ("r", 1.1, 2.05),
    ],
    "Median survival was 14.1 months (95% CI, 12.0 to 16.3) against 10.2 months (95% CI, 9.0 to 11.8) (hazard ratio for death, 0.70; 97.5% CI, 0.55 to 0.89; P<0.001).": [
        ("r", 0.55, 0.89, 0.975)
    ],
    "Events occurred in 12% vs 17% (absolute difference, −5.0% [95% CI, −9.0% to −1.0%]; RR, 0.71 [95% CI, 0.53-0.95]).": [
        ("d", -9, -1),
        ("r", 0.53, 0.95),
    ],
    # Spellings.
    "Smokers were 2.5 times more likely to relapse (95% CI 1.5-4.2).": [("r", 1.5, 4.2)],
    "Carriers had a 3-fold risk (95% CI: 1.8~5.0).": [("r", 1.8, 5)],
    "It predicted death (aHR=1·45, 95%CI=[1·10,1·91], p=0·008).": [("r", 1.1, 1.91)],
    "Obesity (AOR: 2.31; 95 % CI (1.20, 4.45)) and age (adjOR 1.04 per year, CI95 1.01–1.07) mattered.": [
        ("r", 1.2, 4.45),
        ("r", 1.01, 1.07),
    ],
    "The standardized incidence ratio (SIR) for lung cancer was 1.8 (95% confidence limits 1.2 and 2.7).": [
        ("r", 1.2, 2.7)
    ],
    "Income (ORadj = 0.50, p = 0.002, 95% CI 0.32 - 0.78) was protective.": [("r", 0.32, 0.78)],
    "The hazard ratio for overall survival was 0.81 (95% CI 0.68-0.96).": [("r", 0.68, 0.96)],
    "The adjusted odds of death were higher (2.10; 95% CI 1.40-3.15).": [("r", 1.4, 3.15)],
    "Men had lower odds of recall (OR [95% CI]: 0.62 [0.45–0.85], p=0.003).": [("r", 0.45, 0.85)],
    "The pooled RR(95%CI) was 1.23(1.05-1.44).": [("r", 1.05, 1.44)],
    "Diabetes (OR, 95% CI: 1.9, 1.2-3.0) was a risk.": [("r", 1.2, 3)],
    "A variant raised risk (P = 3.1 × 10(-8), OR = 1.30, 95% CI = 1.18-1.43).": [("r", 1.18, 1.43)],
    "Stage III (HR 2.44; 95% confidence interval (CI) = 1.31 to 4.55) and grade (HR2.0, 95%CI1.2-3.3) counted.": [
        ("r", 1.31, 4.55),
        ("r", 1.2, 3.3),
    ],
    "Risk fell by 30% (relative risk 0.70, 95% CI 0.55-0.89).": [("r", 0.55, 0.89)],
    "The ratio was huge (OR 1,250.0, 95% CI 400.0-3,906.3).": [("r", 400, 3906.3)],
    "Weight fell (mean difference -2.1 kg, 95% CI -3.0 kg to -1.2 kg).": [("d", -3, -1.2)],
    "The difference in mean score between groups was 4.0 points (95% CI 1.0 to 7.0).": [
        ("d", 1, 7)
    ],
    "Symptoms improved (Hedges' g = 0.45, 95% CI [0.20, 0.70]).": [("d", 0.2, 0.7)],
    "Age (OR 1.05, 95% CI 1.02-1.08, 120 patients) and sex (OR 2.0; 95% CI, 1.1-3.6). 25 died.": [
        ("r", 1.02, 1.08),
        ("r", 1.1, 3.6),
    ],
    # Not effects.
    "Prevalence was 12.5% (95% CI 10.1-15.3), and sensitivity 0.91 (95% CI 0.85-0.95).": [],
    "Smoking mattered (OR 2.0, 95% CI 1.3-3.1), and the model's AUC was 0.75 (95% CI 0.70-0.80).": [
        ("r", 1.3, 3.1)
    ],
    "It held (HR 0.7, 95% CI 0.5-0.9). Five-year survival was 0.62 (95% CI 0.55-0.70).": [
        ("r", 0.5, 0.9)
    ],
    "It held (HR 0.7, 95% CI 0.5-0.9). The C-index of the model (0.72, 95% CI 0.68-0.76) was fair.": [
        ("r", 0.5, 0.9)
    ],
    "It held (RR 2.0, 95% CI 1.3-3.1). Incidence reached 2.3 (95% CI 1.5-3.5) per 1000 person-years.": [
        ("r", 1.3, 3.1)
    ],
    "It held (OR 2.0, 95% CI 1.3-3.1). Stay was shorter (median 4 [2-8] vs 6 [3-12] days).": [
        ("r", 1.3, 3.1)
    ],
    "It held (OR 2.0, 95% CI 1.3-3.1). Lactate was higher in those who died (2.1 [1.4-3.2] vs 1.2 [0.8-1.8] mmol/L).": [
        ("r", 1.3, 3.1)
    ],
    "It held (OR 2.0, 95% CI 1.3-3.1) in patients aged 54 (40-73).": [("r", 1.3, 3.1)],
    "Median age was 61 years (range 35-80) and follow-up 2.1 (IQR 1.2-3.7).": [],
    "Heart rate (HR) fell, to a mean HR of 72 (95% CI 68-76).": [],
    "RR was 18 breaths/min (95% CI 16-20).": [],
    "The waist-to-hip ratio was 0.88 (95% CI 0.85-0.91).": [],
    "The positive likelihood ratio was 4.5 (95% CI 2.9-7.0).": [],
    "Vaccine efficacy was 60% (95% CI 40-73).": [],
    "The posterior OR was 1.5 (95% credible interval 1.1-2.0), and 1.3 (0.9-1.9) after adjustment.": [],
    "There was no difference in mortality (0.91; 95% CI 0.80-1.04).": [],
    "Either 3 or 4 (2-6) doses were given.": [],
    "A value of p < 0.05 was considered significant. Significance was set at P=0.05.": [],
    "The height z score = -1.2 and T(2) = 45 ms were recorded.": [],
    "The estimate was off (OR 2.5, 95% CI 0.4-0.9), or cut (OR 1.5, 95% CI 1. 1-2.0).": [],
}
